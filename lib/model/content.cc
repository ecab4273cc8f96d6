#include "model/content.h"

#include "model/draft.h"

namespace epsim::internal {
namespace {

// Copies states into a draft that has inherited from their model, and so has its numbers for labels
// and reward structures.
class StateCopier {
 public:
  StateCopier(const ModelData& model, std::span<const Choice* const> replacements, Draft& draft)
      : model_(model), replacements_(replacements), draft_(draft) {
    for (const Rational& value : model.values)
      values_.push_back(draft.probabilities().Exact(value));
    for (const std::string& name : model.actions) actions_.push_back(draft.Action(name));
  }

  void Copy(StateId state) {
    for (const std::uint32_t label : model_.label_sets[model_.graph.label(state)])
      draft_.AddLabel(state, label);
    for (const std::uint32_t i : Ids(model_.rewards.size()))
      draft_.SetStateReward(state, i, model_.rewards[i].OfState(state));
    for (const ChoiceId choice : model_.graph.choices(state)) {
      if (!replacements_.empty() && replacements_[choice] != nullptr) {
        draft_.AddChoice(state, *replacements_[choice]);
      } else {
        Copy(state, choice);
      }
    }
  }

 private:
  void Copy(StateId state, ChoiceId choice) {
    for (const auto [target, value] : model_.graph.entries(choice))
      draft_.AddEntry(target, values_[value]);
    const ChoiceId copy = model_.graph.rate(choice) != kNoDelay
                              ? draft_.CloseDelay(state, model_.ExitRateOf(choice))
                              : draft_.CloseChoice(state, actions_[model_.graph.action(choice)]);
    draft_.SetSamples(copy, model_.SamplesOf(choice));
    for (const std::uint32_t i : Ids(model_.rewards.size()))
      draft_.SetChoiceReward(copy, i, model_.rewards[i].OfChoice(choice));
  }

  const ModelData& model_;
  std::span<const Choice* const> replacements_;
  Draft& draft_;
  std::vector<ValueId> values_;
  std::vector<ActionId> actions_;
};

std::vector<std::string> NamesUpTo(const std::vector<std::string>& old, std::size_t count) {
  if (count == old.size()) return old;
  Interner<std::string> names;
  for (const StateId state : Ids(count))
    AddUnusedName(names, state < old.size() ? old[state] : Cat(state));
  return std::move(names).Take();
}

}  // namespace

StateDescription ContentOf(const Model& model, StateId state) {
  return {model.Labels(state), model.Choices(state), model.StateRewards(state)};
}

void AddContent(Draft& draft, StateId state, const StateDescription& content) {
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

Model Rewritten(const Model& model, const Rewrite& rewrite, Context& context) {
  const ModelData& data = DataOf(model);
  Draft draft(NumberRule::kLiteral, RowRule::kAsWritten, context);
  draft.Reserve(model.choice_count(), model.transition_count());
  Inherit(draft, model);
  draft.SetIsLog(data.is_log);
  draft.SetFrontier(data.frontier);
  StateCopier copier(data, rewrite.choices, draft);
  for (const StateId state : Ids(rewrite.state_count)) {
    if (const auto content = rewrite.content_of ? rewrite.content_of(state) : std::nullopt) {
      AddContent(draft, state, *content);
    } else if (state < model.state_count()) {
      copier.Copy(state);
    }
  }
  for (const Distribution& initial : rewrite.initial != nullptr ? *rewrite.initial : data.initial)
    draft.AddInitial(initial);
  if (!data.state_names.empty()) {
    draft.SetStateNames(NamesUpTo(data.state_names, rewrite.state_count));
    draft.SetVariables(data.variables);
  }
  return std::move(draft).Finish(rewrite.state_count);
}

}  // namespace epsim::internal
