#include "model/content.h"

#include "model/draft.h"

namespace epsim::internal {

StateContent ContentOf(const Model& model, StateId state) {
  return {model.Labels(state), model.StateRewards(state), model.Choices(state)};
}

void AddContent(Draft& draft, StateId state, const StateContent& content) {
  for (const std::string& label : content.labels) draft.AddLabel(state, draft.Label(label));
  for (const auto& [name, value] : content.rewards) draft.SetStateReward(state, name, value);
  for (const Choice& choice : content.choices) draft.AddChoice(state, choice);
}

void Inherit(Draft& draft, const Model& model) {
  for (const std::string& label : DataOf(model).labels) draft.Label(label);
  for (const RewardStructure& reward : DataOf(model).rewards) draft.Reward(reward.name);
  for (const std::string& name : model.Alphabet()) draft.AddToAlphabet(name);
  draft.InheritRounding(model.rounding());
}

Model Rewritten(const Model& model, std::size_t count,
                absl::FunctionRef<StateContent(StateId)> content_of, Context& context) {
  Draft draft(NumberRule::kLiteral, RowRule::kAsWritten, context);
  Inherit(draft, model);
  for (const StateId state : Ids(count)) AddContent(draft, state, content_of(state));
  for (const Distribution& initial : model.initial_distributions()) draft.AddInitial(initial);
  if (!DataOf(model).state_names.empty()) {
    Interner<std::string> names;
    for (const StateId state : Ids(count)) {
      AddUnusedName(names, state < model.state_count() ? model.StateName(state) : Cat(state));
    }
    draft.SetStateNames(std::move(names).Take());
    draft.SetVariables(DataOf(model).variables);
  }
  return std::move(draft).Finish(count);
}

}  // namespace epsim::internal
