#include "analysis/logs/completion.h"

#include <algorithm>
#include <charconv>
#include <set>

#include "core/problem/observer.h"
#include "epsim/namesakes.h"
#include "model/content.h"
#include "model/draft.h"

namespace epsim::internal {
namespace {

std::optional<StateId> NumberIn(std::string_view name) {
  StateId number = 0;
  const auto [end, fault] = std::from_chars(name.data(), name.data() + name.size(), number);
  return fault == std::errc() && end == name.data() + name.size() ? std::optional(number)
                                                                  : std::nullopt;
}

std::vector<StateId> Inverse(std::span<const StateId> namesakes, std::size_t count) {
  std::vector<StateId> inverse(count, kNone);
  for (const StateId state : Ids(namesakes.size())) {
    if (namesakes[state] != kNone) inverse[namesakes[state]] = state;
  }
  return inverse;
}

bool HasLabels(const Model& model) {
  return std::ranges::any_of(DataOf(model).labels,
                             [](const std::string& label) { return IsObserved({}, label); });
}

// A table of probabilities says all that its system does, and no log adds to that.
bool IsSpecificationFor(const Model& model, const Model& data) {
  return model.is_log() && !model.HasSamples() && model.choice_count() > 0 && data.HasSamples();
}

class Completer {
 public:
  Completer(const Model& log, const Model& other, const Observation& observation, Context& context)
      : log_(log),
        other_(other),
        observation_(observation),
        context_(context),
        draft_(NumberRule::kLiteral, RowRule::kAsWritten, context),
        namesakes_(NamesakesOfLogs(log, other)),
        own_states_(Inverse(namesakes_, other.state_count())),
        own_rewards_(log.RewardNames()),
        has_state_rewards_(std::ranges::any_of(
            DataOf(log).rewards,
            [](const RewardStructure& reward) { return !reward.of_state.empty(); })),
        takes_labels_(!HasLabels(log)),
        is_whole_(IsSpecificationFor(log, other)),
        other_is_log_(IsObservedData(other) && !IsSpecificationFor(other, log)) {}

  Model Run(Completion& report) && {
    if (!is_whole_) Warn(report.warnings);
    Inherit(draft_, log_);
    for (const std::string& label :
         takes_labels_ ? other_.LabelNames() : std::vector<std::string>())
      draft_.Label(label);
    for (const std::string& name : other_.RewardNames()) draft_.Reward(name);
    draft_.InheritRounding(other_.rounding());
    for (const Distribution& initial : log_.initial_distributions()) draft_.AddInitial(initial);
    for (const Distribution& initial : log_.initial_distributions().empty()
                                           ? other_.initial_distributions()
                                           : std::vector<Distribution>())
      draft_.AddInitial(Normalized(InOwnStates(initial), SIZE_MAX));
    Interner<std::string> names;
    for (StateId state = 0; state < namesakes_.size(); ++state) {  // It grows.
      StateDescription content =
          state < log_.state_count() ? ContentOf(log_, state) : StateDescription();
      const std::size_t tried = content.choices.size();
      if (namesakes_[state] != kNone) Fill(content, state);
      if (content.choices.empty() && !is_whole_ && (namesakes_[state] == kNone || other_is_log_))
        content.choices.push_back({"", {{state, 1}}});
      report.untried += content.choices.size() - tried;
      AddContent(draft_, state, content);
      AddUnusedName(names, IsNumbered(state) || namesakes_[state] == kNone
                               ? log_.StateName(state)
                               : other_.StateName(namesakes_[state]));
      context_.Poll(64);
    }
    if (!has_common_choice_ && other_is_log_ && log_.HasSamples() && other_.HasSamples())
      report.warnings.emplace_back(
          "the two logs never take the same action in the same state, so nothing is compared; "
          "check that their states and actions have the same names");
    draft_.SetStateNames(std::move(names).Take());
    draft_.SetVariables(other_.VariableNames());
    draft_.SetIsLog(true);
    return std::move(draft_).Finish(namesakes_.size());
  }

 private:
  // Whether it has its namesake by number, and not by name.
  bool IsNumbered(StateId state) const {
    return state < log_.state_count() && namesakes_[state] != kNone &&
           NumberIn(log_.StateName(state)) &&
           log_.StateName(state) != other_.StateName(namesakes_[state]);
  }

  void Warn(std::vector<std::string>& warnings) const {
    const IdRange states = Ids(log_.state_count());
    if (const auto found =
            std::ranges::find_if(states, [&](StateId state) { return IsNumbered(state); });
        found != states.end()) {
      warnings.push_back(Cat("the log's states are taken as the numbers of the other model's, so ",
                             Mention(log_.StateName(*found)), " is ",
                             Mention(other_.StateName(namesakes_[*found]))));
    }
    const auto unknown = static_cast<std::size_t>(std::ranges::count(namesakes_, kNone));
    if (unknown == 0 || (other_is_log_ && unknown < namesakes_.size())) return;
    const auto example =
        static_cast<StateId>(std::ranges::find(namesakes_, kNone) - namesakes_.begin());
    warnings.push_back(Cat("the other model lacks ", unknown, " of the log's ", namesakes_.size(),
                           " states, such as ", Mention(log_.StateName(example))));
  }

  Distribution InOwnStates(Distribution distribution) {
    for (Transition& step : distribution) {
      if (own_states_[step.target] == kNone) {
        own_states_[step.target] = static_cast<StateId>(namesakes_.size());
        namesakes_.push_back(step.target);
      }
      step.target = own_states_[step.target];
    }
    return distribution;
  }

  void TakeLacking(const Rewards& theirs, Rewards& mine) const {
    for (const auto& [name, value] : theirs) {
      if (!std::ranges::binary_search(own_rewards_, name)) mine.emplace(name, value);
    }
  }

  void Fill(StateDescription& content, StateId state) {
    StateDescription theirs = ContentOf(other_, namesakes_[state]);
    const bool is_new = state >= log_.state_count();
    if (takes_labels_ || is_new) content.labels = std::move(theirs.labels);
    if (is_new) content.rewards = theirs.rewards;
    if (!has_state_rewards_) MoveStateRewards(theirs.rewards, content);
    TakeLacking(theirs.rewards, content.rewards);
    // An action that the other has under the same name stands for that alone, however it is
    // renamed.
    std::multimap<std::string, std::size_t> by_name;
    std::multimap<std::string, std::size_t> by_new_name;
    std::set<std::string_view> their_actions;
    for (const Choice& choice : theirs.choices) their_actions.insert(choice.action);
    for (const std::size_t i : Ids(content.choices.size())) {
      const std::string& action = content.choices[i].action;
      their_actions.contains(action) ? by_name.emplace(action, i)
                                     : by_new_name.emplace(RenamedAction(observation_, action), i);
    }
    for (Choice& choice : theirs.choices) {
      const auto [begin, end] =
          by_name.contains(choice.action)
              ? by_name.equal_range(choice.action)
              : by_new_name.equal_range(RenamedAction(observation_, choice.action));
      for (auto each = begin; each != end; ++each)
        TakeLacking(choice.rewards, content.choices[each->second].rewards);
      has_common_choice_ |= begin != end;
      if (begin == end && !is_whole_)
        content.choices.push_back({std::move(choice.action),
                                   InOwnStates(std::move(choice.distribution)),
                                   std::move(choice.rewards)});
    }
  }

  // A log sees what a step earns in all. The part that the namesake's state earns is the state's.
  void MoveStateRewards(const Rewards& theirs, StateDescription& content) const {
    for (const auto& [name, value] : theirs) {
      if (!std::ranges::binary_search(own_rewards_, name) ||
          !content.rewards.emplace(name, value).second)
        continue;
      for (Choice& choice : content.choices) choice.rewards[name] = choice.rewards[name] - value;
    }
  }

  const Model& log_;
  const Model& other_;
  const Observation& observation_;
  Context& context_;
  Draft draft_;
  std::vector<StateId> namesakes_;   // By state of the completed log.
  std::vector<StateId> own_states_;  // By state of the other.
  std::vector<std::string> own_rewards_;
  bool has_state_rewards_;
  bool takes_labels_;
  bool is_whole_;
  bool other_is_log_;
  bool has_common_choice_ = false;
};

// Namesakes get one label: the name in the model that is no log.
void LabelByNames(Model& first, Model& second) {
  const bool first_leads = !first.is_log();
  const std::array<Model*, 2> models = {first_leads ? &first : &second,
                                        first_leads ? &second : &first};
  const std::vector<StateId> namesakes = NamesakesOfLogs(*models[1], *models[0]);
  std::array<std::vector<std::uint32_t>, 2> name_of;
  Interner<std::string> names;
  for (const StateId state : Ids(models[0]->state_count()))
    name_of[0].push_back(names.Intern(models[0]->StateName(state)));
  for (const StateId state : Ids(namesakes.size()))
    name_of[1].push_back(namesakes[state] != kNone
                             ? namesakes[state]
                             : AddUnusedName(names, models[1]->StateName(state)));
  for (const std::size_t side : {0U, 1U}) {
    ModelData data = DataOf(*models.at(side));
    Interner<std::string> labels = names;
    const std::vector<std::vector<std::uint32_t>> old_sets = std::exchange(data.label_sets, {{}});
    for (const StateId state : data.graph.states()) {
      std::set<std::uint32_t> set = {name_of.at(side)[state]};
      for (const std::uint32_t label : old_sets[data.graph.label(state)])
        set.insert(labels.Intern(data.labels[label]));
      data.graph.SetLabel(state, state + 1);
      data.label_sets.emplace_back(set.begin(), set.end());
    }
    data.labels = std::move(labels).Take();
    *models.at(side) = ModelAccess::Wrap(std::move(data));
  }
}

}  // namespace

std::vector<StateId> NamesakesOfLogs(const Model& first, const Model& second) {
  if (IsObservedData(second) && !IsObservedData(first))
    return Inverse(NamesakesOfLogs(second, first), first.state_count());
  std::vector<StateId> namesakes(first.state_count(), kNone);
  std::vector<bool> is_taken(second.state_count());
  for (const auto& [s, t] : SameNamedStates(first, second)) {
    namesakes[s] = t;
    is_taken[t] = true;
  }
  for (const StateId state : Ids(IsObservedData(second) ? 0 : namesakes.size())) {
    const StateId number = NumberIn(first.StateName(state)).value_or(kNone);
    // A state whose own name is a number is meant only by that.
    if (namesakes[state] != kNone || number >= second.state_count() || is_taken[number] ||
        NumberIn(second.StateName(number)))
      continue;
    namesakes[state] = number;
    is_taken[number] = true;
  }
  return namesakes;
}

Completion Completed(const Model& first, const Model& second, const Observation& observation,
                     Context& context) {
  context.Enter("completion");
  Completion both = {first, second};
  if (IsObservedData(first)) both.first = Completer(first, second, observation, context).Run(both);
  if (IsObservedData(second) || !IsObservedData(first))
    both.second =
        Completer(IsObservedData(second) ? second : second.AsLog(), first, observation, context)
            .Run(both);
  both.warnings.erase(std::unique(both.warnings.begin(), both.warnings.end()), both.warnings.end());
  if (!HasLabels(first) && !HasLabels(second)) LabelByNames(both.first, both.second);
  return both;
}

}  // namespace epsim::internal
