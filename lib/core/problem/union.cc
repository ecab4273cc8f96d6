#include "core/problem/union.h"

#include <algorithm>

#include "core/problem/observed_delays.h"
#include "model/delays.h"

namespace epsim::internal {
namespace {

Rewards RewardsOfChoice(const ModelData& model, ChoiceId choice) {
  Rewards rewards;
  for (const RewardStructure& reward : model.rewards)
    rewards[reward.name] = reward.OfChoice(choice);
  return rewards;
}

Mass UnitsInOne(std::span<const Model> models) {
  UnitChooser unit;
  for (const Model& model : models) {
    for (const Rational& value : DataOf(model).values) unit.Add(value);
    for (const Distribution& initial : DataOf(model).initial) {
      for (const Transition& step : initial) unit.Add(step.probability);
    }
  }
  return unit.One();
}

}  // namespace

bool HasOneInitialState(const Model& model) {
  const std::vector<Distribution>& initial = model.initial_distributions();
  return initial.size() == 1 && initial[0].size() == 1 && initial[0][0].probability == 1;
}

Union::Union(std::span<const Model> models, const Observation& observation, Roots roots,
             Context& context)
    : context_(context),
      memory_(context),
      observer_(observation),
      models_(WithObservedDelays(models, observation, context)),
      masses_(UnitsInOne(models_)),
      with_roots_(roots == Roots::kAlways ||
                  (roots == Roots::kIfNeeded && !std::ranges::all_of(models, HasOneInitialState))) {
  masses_.SetAllRowsFull(observation.missing == MissingAction::kFail &&
                         std::ranges::all_of(models, &Model::HasFullDistributions));
  Restore();
}

void Union::Shed() {
  if (is_edited_) return;
  is_built_ = false;
  graph_ = Graph();
  memory_.Resize(0);
}

void Union::Restore() {
  if (is_built_) return;
  context_.Enter("union");
  const std::span<const Model> models = models_;
  graph_ = Graph();
  std::size_t states = 2;
  std::size_t choices = 0;
  std::size_t entries = 0;
  std::size_t values = 0;
  std::size_t bytes = 0;
  std::vector<std::vector<ActionId>> actions;
  for (const Model& model : models) {
    const ModelData& data = DataOf(model);
    states += model.state_count();
    choices += model.choice_count() + data.initial.size();
    entries += model.transition_count();
    for (const Distribution& initial : data.initial) entries += initial.size();
    bytes +=
        data.graph.Bytes() + (data.values.size() + data.rates.size()) * MassTable::kBytesPerValue;
    values += data.values.size();
    actions.push_back(ObserveActions(data));
  }
  if (observer_.observation().missing == MissingAction::kZero) {
    // The roots' action, which comes later, is not required.
    required_count_ = std::min(required_count_, observer_.action_count());
    required_.assign(Ids(required_count_).begin(), Ids(required_count_).end());
    std::erase_if(required_, [&](ActionId a) { return observer_.IsDelay(a); });
    std::ranges::sort(required_, {},
                      [&](ActionId a) -> const std::string& { return observer_.action_name(a); });
    choices += states * required_.size();
    bytes += states * required_.size() * sizeof(Entry);
  }
  if (std::max(choices, entries) >= kNone) {
    throw Error(ErrorKind::kTooLarge, "the models have more than 2^32 choices or transitions");
  }
  memory_.Resize(bytes);
  graph_.Reserve(states, choices, entries);
  masses_.Reserve(values);

  for (const std::size_t i : Ids(models.size())) {
    parts_[i].offset = graph_.state_count();
    parts_[i].count = static_cast<StateId>(models[i].state_count());
    Append(models[i], actions[i], parts_[i].offset);
    LabelFrontier(DataOf(models[i]).frontier.get(), parts_[i].offset);
  }
  for (const std::size_t i : Ids(models.size())) {
    const std::vector<Distribution>& initial = models[i].initial_distributions();
    if (with_roots_ && !initial.empty()) {
      const ChoiceId first = graph_.choice_count();
      for (const Distribution& distribution : initial) {
        AppendDistribution(i == 0 ? Side::kLeft : Side::kRight, {observer_.Unnamed()},
                           distribution);
      }
      parts_[i].start = graph_.AddState(observer_.LabelSet({}, {}), first, graph_.choice_count());
    } else if (HasOneInitialState(models[i])) {
      parts_[i].start = parts_[i].offset + initial[0][0].target;
    }
  }
  first_added_ = graph_.state_count();
  is_built_ = true;
}

// By the model's ActionId or, if rewards are observed or it has delays, by its ChoiceId.
std::vector<ActionId> Union::ObserveActions(const ModelData& model) {
  std::vector<ActionId> observed;
  const bool with_rewards = !observer_.observation().rewards.empty();
  if (!with_rewards && !model.has_delays()) {
    for (const std::string& name : model.actions) observed.push_back(observer_.Action(name, {}));
    return observed;
  }
  std::vector<ActionId> known(model.actions.size() + 1, kNone);  // The last is for delays.
  for (const ChoiceId c : Ids(model.graph.choice_count())) {
    const bool is_delay = model.graph.rate(c) != kNoDelay;
    ActionId& action = is_delay ? known.back() : known[model.graph.action(c)];
    if (action == kNone || with_rewards) {
      const Rewards rewards = RewardsOfChoice(model, c);
      action = is_delay ? observer_.Delay(rewards)
                        : observer_.Action(model.actions[model.graph.action(c)], rewards);
      context_.Poll(16);
    }
    observed.push_back(action);
  }
  return observed;
}

void Union::Append(const Model& model, std::span<const ActionId> actions, StateId offset) {
  const ModelData& data = DataOf(model);
  const bool with_rewards = !observer_.observation().rewards.empty();
  const std::vector<ValueId> mass_of = masses_.InternAll(data.values);
  std::vector<LabelSetId> labels_of(data.label_sets.size(), kNone);
  const auto labels_of_state = [&](StateId s) {
    LabelSetId& labels = labels_of[data.graph.label(s)];
    if (labels == kNone || with_rewards) [[unlikely]]
      labels = observer_.LabelSet(model.Labels(s), model.StateRewards(s));
    return labels;
  };

  const bool by_choice = with_rewards || data.has_delays();
  if (!by_choice && required_.empty()) {
    graph_.Append(
        data.graph, labels_of_state, [&](ActionId action) { return actions[action]; },
        [&](ValueId value) { return mass_of[value]; });
    return context_.Poll(data.graph.state_count());
  }
  std::vector<RateId> rate_of;
  rate_of.reserve(data.rates.size());
  for (const Rational& rate : data.rates) rate_of.push_back(masses_.rates().Intern(rate));
  for (const StateId s : data.graph.states()) {
    const ChoiceId first = graph_.choice_count();
    for (const ChoiceId c : data.graph.choices(s)) {
      for (const auto [target, value] : data.graph.entries(c)) {
        graph_.AddEntry({offset + target, mass_of[value]});
      }
      graph_.CloseChoice(
          {actions[by_choice ? c : data.graph.action(c)], rate_of[data.graph.rate(c)]});
    }
    if (!required_.empty()) AppendMissing(first);
    graph_.AddState(labels_of_state(s), first, graph_.choice_count());
    context_.Poll();
  }
}

void Union::LabelFrontier(const Frontier* frontier, StateId offset) {
  if (frontier == nullptr) return;
  for (const auto& [state, key] : frontier->states)
    graph_.SetLabel(offset + state, frontier->is_hopeful ? kAnyLabel : observer_.Unexplored(key));
}

void Union::AppendDistribution(Side side, Heading heading, const Distribution& distribution) {
  for (const auto& [target, probability] : distribution) {
    graph_.AddEntry({IdOf({side, target}), masses_.Intern(probability)});
  }
  graph_.CloseChoice(heading);
}

void Union::AppendMissing(ChoiceId first) {
  std::vector<bool> enabled(observer_.action_count());
  for (ChoiceId c = first; c < graph_.choice_count(); ++c) enabled[graph_.action(c)] = true;
  for (const ActionId action : required_) {
    if (enabled[action]) continue;
    stands_in_.resize(std::max<std::size_t>(stands_in_.size(), graph_.choice_count() + 1));
    stands_in_[graph_.CloseChoice({action})] = true;
  }
}

std::optional<std::size_t> Union::IndexOfChoice(StateId state, ChoiceId choice) const {
  if (choice == kNone || (choice < stands_in_.size() && stands_in_[choice])) return std::nullopt;
  return choice - graph_.choices(state)[0];
}

StateId Union::state_count(Side side) const {
  const Part& part = parts_[IndexOf(side)];
  return part.count + static_cast<StateId>(part.added.size());
}

StateId Union::IdOf(State state) const {
  const Part& part = parts_[IndexOf(state.side)];
  return state.id < part.count ? part.offset + state.id : part.added[state.id - part.count];
}

std::optional<State> Union::StateOf(StateId id) const {
  if (id < parts_[0].count) return Left(id);
  if (id - parts_[0].count < parts_[1].count) return Right(id - parts_[0].count);
  return id < first_added_ ? std::nullopt : added_[id - first_added_];
}

StateId Union::Start(Side side) const {
  const StateId start = parts_[IndexOf(side)].start;
  if (start == kNone) {
    throw Error(ErrorKind::kInvalidArgument,
                Cat("the ", side == Side::kLeft ? "first" : "second",
                    " model has no initial state; say which states are meant"));
  }
  return start;
}

void Union::Resize(Side side, StateId count) {
  is_edited_ = true;
  Part& part = parts_[IndexOf(side)];
  for (; state_count(side) > count; part.added.pop_back()) {
    added_[part.added.back() - first_added_].reset();
  }
  while (state_count(side) < count) {
    added_.emplace_back(State{side, state_count(side)});
    part.added.push_back(graph_.AddState(observer_.LabelSet({}, {}), 0, 0));
  }
}

bool Union::Put(State state, const StateDescription& content) {
  const Observation& observation = observer_.observation();
  if (observation.uniformize) return false;
  is_edited_ = true;
  const std::span<const Choice> choices(
      content.choices.data(),
      content.choices.size() - (LosesItsDelay(observation, content) ? 1 : 0));
  const auto heading_of = [&](const Choice& choice) -> Heading {
    if (!IsDelay(choice)) return {observer_.Action(choice.action, choice.rewards)};
    return {observer_.Delay(choice.rewards), masses_.rates().Intern(choice.exit_rate)};
  };
  for (const Choice& choice : choices) {
    const bool is_required = observation.missing == MissingAction::kZero && !IsDelay(choice);
    if (is_required && heading_of(choice).action >= required_count_) return false;
    if (MassOf(choice.distribution) != 1) masses_.SetAllRowsFull(false);
  }
  const ChoiceId first = graph_.choice_count();
  for (const Choice& choice : choices)
    AppendDistribution(state.side, heading_of(choice), choice.distribution);
  AppendMissing(first);
  graph_.SetChoices(IdOf(state), first, graph_.choice_count());
  graph_.SetLabel(IdOf(state), observer_.LabelSet(content.labels, content.rewards));
  return true;
}

bool Union::CanBecome(std::span<const Model> models) const {
  const auto is_alike = [](const Model& a, const Model& b) {
    return a.state_count() == b.state_count() &&
           a.initial_distributions().empty() == b.initial_distributions().empty();
  };
  return added_.empty() && observer_.observation().missing == MissingAction::kFail &&
         std::ranges::equal(models, models_, is_alike) &&
         with_roots_ != std::ranges::all_of(models, HasOneInitialState);
}

void Union::Become(std::span<const Model> models) {
  Context unlimited;  // Nothing may stop a union halfway.
  models_ = WithObservedDelays(models, observer_.observation(), unlimited);
  if (!std::ranges::all_of(models, &Model::HasFullDistributions)) masses_.SetAllRowsFull(false);
  is_built_ = is_edited_ = false;
  Restore();
}

}  // namespace epsim::internal
