#include "proof/verify/view.h"

#include <algorithm>
#include <numeric>

#include "proof/verify/require.h"

namespace epsim::internal::checker {
namespace {

bool IsAmong(const std::string& name, const std::vector<std::string>& names) {
  return std::ranges::find(names, name) != names.end();
}

bool ObservesLabel(const Observation& observation, const std::string& label) {
  if (observation.labels) return IsAmong(label, *observation.labels);
  return label != "init" && label != "deadlock";
}

// As "name=value", in the order of the names. A model lists no reward of 0.
std::vector<std::string> ObservedRewards(const Observation& observation, const Rewards& rewards) {
  std::vector<std::string> words;
  for (const auto& [name, value] : rewards) {
    if (IsAmong(name, observation.rewards)) words.push_back(Cat(name, "=", value.ToString()));
  }
  return words;
}

std::string ActionAsObserved(const Observation& observation, const ChoiceView& choice) {
  std::string name = choice.exit_rate() != 0 ? "" : Renamed(observation, choice.action());
  if (observation.rewards.empty()) return name;
  for (const std::string& reward : ObservedRewards(observation, choice.rewards())) {
    name += Cat("[", reward, "]");
  }
  return name;
}

// Rewards become part of names, so two different things could otherwise look alike.
void RequireNoLookalike(const Observation& observation, const Model& model,
                        const std::string& reward) {
  const auto require = [&](bool is_distinct, const std::string& name) {
    Require(is_distinct, Mention(name), " reads like a value of the reward ", Mention(reward));
  };
  for (const std::string& label : model.LabelNames()) {
    require(!ObservesLabel(observation, label) || !label.starts_with(reward + "="), label);
  }
  for (const std::string& action : model.ActionNames()) {
    const std::string name = Renamed(observation, action);
    require(name.find(Cat("[", reward, "=")) == std::string::npos, name);
  }
}

bool StartsInOneState(const Model& model) {
  const std::vector<Distribution>& initial = model.initial_distributions();
  return initial.size() == 1 && initial[0].size() == 1 && initial[0][0].probability == 1;
}

}  // namespace

std::string Renamed(const Observation& observation, const std::string& action) {
  if (observation.ignore_actions) return "";
  const auto renaming = observation.rename.find(action);
  return renaming == observation.rename.end() ? action : renaming->second;
}

std::vector<std::string> LabelsAsObserved(const Observation& observation, const Model& model,
                                          StateId state) {
  std::vector<std::string> labels;
  if (!observation.rewards.empty())
    labels = ObservedRewards(observation, model.StateRewards(state));
  for (std::string& label : model.Labels(state)) {
    if (ObservesLabel(observation, label)) labels.push_back(std::move(label));
  }
  std::ranges::sort(labels);
  return labels;
}

void RequireNames(std::string_view kind, const std::vector<std::string>& names,
                  std::span<const Model> models, NameList list) {
  HashSet<std::string> known;
  for (const Model& model : models) {
    for (std::string& name : (model.*list)()) known.insert(std::move(name));
  }
  for (const std::string& name : names) {
    Require(known.contains(name), "there is no ", kind, " ", Mention(name));
  }
}

View::View(std::span<const Model> models, const Observation& observation, Context& context,
           Metric metric)
    : context_(context),
      memory_(context),
      metric_(metric),
      adds_choices_(observation.missing == MissingAction::kZero) {
  if (observation.labels) RequireNames("label", *observation.labels, models, &Model::LabelNames);
  RequireNames("reward structure", observation.rewards, models, &Model::RewardNames);
  Observation in_names = observation;
  if (metric == Metric::kKantorovich) in_names.rewards.clear();
  StateId states = 0;
  std::size_t choices = 0;
  for (const Model& model : models) {
    for (const std::string& reward : in_names.rewards) {
      RequireNoLookalike(observation, model, reward);
    }
    parts_.push_back({&model, states, static_cast<StateId>(model.state_count())});
    states += parts_.back().count;
    choices += model.choice_count();
  }
  Reserve(choices);
  for (const Model& model : models) AddStates(model, in_names);
  if (adds_choices_) AddMissingActions();
  if (!std::ranges::all_of(models, StartsInOneState)) {
    for (Part& part : parts_) AddRoot(part);
  }
  rewards_.Intern(0);
  if (metric == Metric::kKantorovich && !observation.rewards.empty())
    AddRewards(observation.rewards[0]);
}

// Makes room for all states, their roots and this many choices.
void View::Reserve(std::size_t choices) {
  const std::size_t states = std::size_t{parts_.back().offset} + parts_.back().count + 2;
  memory_.Resize(states * (sizeof(std::uint32_t) + sizeof(std::size_t)) + choices * sizeof(Action));
  label_set_of_.reserve(states);
  first_choice_.reserve(states + 1);
  actions_.reserve(choices);
}

void View::AddStates(const Model& model, const Observation& observation) {
  const std::uint32_t unlabelled = label_sets_.Intern({});
  // A model keeps each name once. Without rewards, the name decides what is observed.
  const std::string* last_name = nullptr;
  Action action = 0;
  for (StateId state = 0; state < model.state_count(); ++state) {
    const std::vector<std::string> labels = LabelsAsObserved(observation, model, state);
    label_set_of_.push_back(labels.empty() ? unlabelled : label_sets_.Intern(labels));
    const std::size_t count = model.ChoiceCount(state);
    for (std::size_t i = 0; i < count; ++i) {
      const ChoiceView choice = model.ChoiceAt(state, i);
      const bool is_delay = choice.exit_rate() != 0;
      const std::string* const name = &choice.action();
      if (name != last_name || is_delay != IsDelay(action) || !observation.rewards.empty()) {
        action = action_names_.Intern({ActionAsObserved(observation, choice), is_delay});
      }
      last_name = name;
      actions_.push_back(action);
    }
    first_choice_.push_back(actions_.size());
    context_.Poll(4 * (1 + count));
  }
}

void View::AddMissingActions() {
  std::vector<Action> by_name(action_names_.size());
  std::iota(by_name.begin(), by_name.end(), 0);
  std::erase_if(by_name, [&](Action action) { return IsDelay(action); });
  std::ranges::sort(by_name, {}, [&](Action a) -> const std::string& { return NameOf(a); });
  const Reservation old_memory(memory_);
  const std::vector<Action> own = std::exchange(actions_, {});
  const std::vector<std::size_t> first_own = std::exchange(first_choice_, {0});
  Reserve(own.size() + state_count() * by_name.size());
  std::vector<bool> enabled;
  for (StateId state = 0; state < state_count(); ++state) {
    enabled.assign(action_names_.size(), false);
    for (std::size_t choice = first_own[state]; choice < first_own[state + 1]; ++choice) {
      enabled[own[choice]] = true;
      actions_.push_back(own[choice]);
    }
    for (const Action action : by_name) {
      if (!enabled[action]) actions_.push_back(action);
    }
    first_choice_.push_back(actions_.size());
    context_.Poll(1 + by_name.size());
  }
}

void View::AddRoot(Part& part) {
  const std::size_t count = part.model->initial_distributions().size();
  if (count == 0) return;
  part.has_root = true;
  part.root = static_cast<StateId>(state_count());
  label_set_of_.push_back(label_sets_.Intern({}));
  actions_.insert(actions_.end(), count, action_names_.Intern({"", false}));
  first_choice_.push_back(actions_.size());
}

// A choice that stands in for a missing action has its state's reward, and a root's has none.
void View::AddRewards(const std::string& structure) {
  const auto value_in = [&](const Rewards& rewards) {
    const auto found = rewards.find(structure);
    return found == rewards.end() ? Rational() : found->second;
  };
  memory_.Resize(memory_.bytes() + actions_.size() * sizeof(std::uint32_t));
  reward_of_.assign(actions_.size(), 0);
  for (const Part& part : parts_) {
    for (StateId own = 0; own < part.count; ++own) {
      const StateId state = part.offset + own;
      const Rational of_state = value_in(part.model->StateRewards(own));
      for (std::size_t i = 0; i < ActionsOf(state).size(); ++i) {
        const bool is_own = i < part.model->ChoiceCount(own);
        reward_of_[first_choice_[state] + i] = rewards_.Intern(
            is_own ? of_state + value_in(part.model->ChoiceAt(own, i).rewards()) : of_state);
      }
      context_.Poll(8 * (1 + ActionsOf(state).size()));
    }
  }
}

StateId View::NumberOf(State state) const {
  const std::size_t index = state.side == Side::kLeft ? 0 : 1;
  Require(index < parts_.size() && state.id < parts_[index].count,
          "the claim has the unknown state ", state.id);
  return parts_[index].offset + state.id;
}

StateId View::Start(Side side) const {
  Require(parts_.size() == 2, "a claim about whole models needs two");
  const Part& part = parts_[side == Side::kLeft ? 0 : 1];
  const std::vector<Distribution>& initial = part.model->initial_distributions();
  Require(!initial.empty(), "the ", side == Side::kLeft ? "first" : "second",
          " model has no initial state");
  return part.has_root ? part.root : part.offset + initial[0][0].target;
}

const Rational& View::ExitRateOf(StateId state) const {
  const Part& part = parts_[0].Holds(state) ? parts_[0] : parts_[1];
  const StateId own = state - part.offset;
  return part.model->ChoiceAt(own, part.model->ChoiceCount(own) - 1).exit_rate();
}

bool View::HasLabel(StateId state, const std::string& label) const {
  return std::ranges::binary_search(label_sets_[label_set_of_[state]], label);
}

}  // namespace epsim::internal::checker
