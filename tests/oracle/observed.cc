#include "tests/oracle/observed.h"

#include <algorithm>

namespace epsim::test {
namespace {

std::string RewardsSeen(const Observation& observation, const Rewards& rewards) {
  std::string seen;
  for (const std::string& name : observation.rewards) {
    seen += " " + (rewards.contains(name) ? rewards.at(name).ToString() : "0");
  }
  return seen;
}

oracle::Step StepOf(const oracle::Automaton& automaton, const std::string& action,
                    const Distribution& distribution, std::size_t offset) {
  oracle::Step step = {action, {}};
  for (const auto& [target, probability] : distribution) {
    step.masses[offset + target] += UnitsOf(automaton, probability);
  }
  return step;
}

oracle::Node NodeOf(const oracle::Automaton& automaton, const Observation& observation,
                    const PlainState& state, std::size_t offset) {
  oracle::Node node = {{RewardsSeen(observation, state.rewards)}, {}};
  for (const std::string& label : state.labels) {
    if (observation.labels ? std::ranges::count(*observation.labels, label) != 0
                           : label != "deadlock") {
      node.labels.insert(label);
    }
  }
  for (const Choice& choice : state.choices) {
    std::string action = choice.action;
    if (observation.rename.contains(action)) action = observation.rename.at(action);
    if (observation.ignore_actions) action.clear();
    action += RewardsSeen(observation, choice.rewards);
    node.steps.push_back(StepOf(automaton, action, choice.distribution, offset));
  }
  return node;
}

void AddEmptySteps(oracle::Automaton& automaton) {
  std::set<std::string> actions;
  for (const oracle::Node& node : automaton.states) {
    for (const oracle::Step& step : node.steps) actions.insert(step.action);
  }
  for (oracle::Node& node : automaton.states) {
    std::set<std::string> lacking = actions;
    for (const oracle::Step& step : node.steps) lacking.erase(step.action);
    for (const std::string& action : lacking) node.steps.push_back({action, {}});
  }
}

// Gives the state a few things that only some observations see.
void Decorate(Dice& dice, PlainState& state) {
  if (dice.OneIn(8)) state.labels.insert(dice.OneIn(2) ? "busy" : "deadlock");
  if (dice.OneIn(8)) state.rewards[dice.OneIn(2) ? "cost" : "time"] = {1 + dice.Below(2), 2};
  for (Choice& choice : state.choices) {
    if (dice.OneIn(8)) choice.action = "c";
    if (dice.OneIn(8)) choice.rewards[dice.OneIn(2) ? "cost" : "time"] = 1 + dice.Below(2);
  }
}

}  // namespace

Model PlainModel::Build() const {
  ModelBuilder builder;
  for (std::size_t s = 0; s < states.size(); ++s) builder.AddState();
  for (StateId s = 0; s < states.size(); ++s) {
    for (const std::string& label : states[s].labels) builder.AddLabel(s, label);
    for (const auto& [name, value] : states[s].rewards) builder.SetReward(s, name, value);
    for (const Choice& choice : states[s].choices) builder.AddChoice(s, choice);
  }
  for (const Distribution& distribution : initial) builder.AddInitialDistribution(distribution);
  return builder.Build();
}

oracle::Automaton TwoModels::Observed(const Observation& observation) const {
  oracle::Automaton automaton = {one, {}};
  std::vector<oracle::Node> roots;
  for (const PlainModel& model : sides) {
    const std::size_t offset = automaton.size();
    for (const PlainState& state : model.states) {
      automaton.states.push_back(NodeOf(automaton, observation, state, offset));
    }
    oracle::Node& root = roots.emplace_back();
    for (const Distribution& initial : model.initial) {
      root.steps.push_back(StepOf(automaton, "start", initial, offset));
    }
  }
  if (observation.missing == MissingAction::kZero) AddEmptySteps(automaton);
  automaton.states.insert(automaton.states.end(), roots.begin(), roots.end());
  return automaton;
}

std::pair<std::size_t, std::size_t> TwoModels::PairOf(
    const std::optional<StatePair>& states) const {
  const std::size_t left = sides[0].states.size();
  const std::size_t root = left + sides[1].states.size();
  if (!states) return {root, root + 1};
  const auto number = [&](State state) {
    return state.id + (state.side == Side::kLeft ? 0 : left);
  };
  return {number(states->first), number(states->second)};
}

TwoModels SampleTwoModels(std::uint64_t seed) {
  const oracle::Automaton sample = Sample(seed, {.states = 4, .most_choices = 2});
  Dice dice(seed);
  PlainModel model = {{}, {{{0, 1}}}};
  for (const oracle::Node& node : sample.states) {
    PlainState& state = model.states.emplace_back(PlainState{node.labels});
    for (const oracle::Step& step : node.steps) state.choices.push_back(ChoiceOf(sample, step));
    Decorate(dice, state);
  }
  TwoModels models = {sample.one, {model, model}};
  PlainModel& right = models[Side::kRight];
  for (PlainState& state : right.states) {
    if (dice.OneIn(3)) Decorate(dice, state);
    if (state.choices.empty() || !dice.OneIn(3)) continue;
    state.choices[0].distribution = SampleChoice(dice, models.one, sample.size()).distribution;
  }
  models[Side::kLeft].states.push_back(
      {{"goal", "busy", "deadlock"}, {{"cost", 1}, {"time", 1}}, {{"a"}, {"b"}, {"c"}}});
  if (dice.OneIn(2)) right.initial = {{{0, {3, 4}}, {1, {1, 4}}}};
  if (dice.OneIn(4)) models[Side::kLeft].initial.push_back({{1, 1}});
  return models;
}

Choice SampleChoice(Dice& dice, const oracle::Int& one, std::size_t states) {
  const oracle::Automaton blank = {one, std::vector<oracle::Node>(states)};
  Choice choice = ChoiceOf(blank, SampleStep(dice, blank, {}));
  if (dice.OneIn(5)) choice.action = dice.OneIn(2) ? "c" : "new";
  if (dice.OneIn(5)) choice.rewards[dice.OneIn(2) ? "cost" : "time"] = dice.Below(4);
  return choice;
}

Observation SampleObservation(Dice& dice) {
  const std::vector<std::vector<std::string>> labels = {{}, {"goal"}, {"deadlock", "busy"}};
  const std::vector<std::vector<std::string>> rewards = {{}, {}, {"cost"}, {"time", "cost"}};
  // A new name is not renamed again.
  const std::vector<std::map<std::string, std::string>> renamings = {
      {}, {{"c", "a"}}, {{"c", "b"}, {"b", "a"}}, {{"a", "new"}}};
  Observation observation;
  if (dice.OneIn(2)) observation.labels = labels[dice.Below(labels.size())];
  observation.rewards = rewards[dice.Below(rewards.size())];
  observation.rename = renamings[dice.Below(renamings.size())];
  observation.ignore_actions = dice.OneIn(4);
  if (dice.OneIn(2)) observation.missing = MissingAction::kZero;
  return observation;
}

}  // namespace epsim::test
