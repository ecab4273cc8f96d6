#include "core/problem/observation_review.h"

#include <algorithm>
#include <cmath>
#include <iterator>
#include <set>

#include "base/advice.h"
#include "base/number/decimal.h"
#include "base/require.h"
#include "base/strings.h"
#include "base/tables.h"
#include "core/problem/observer.h"
#include "model/delays.h"

namespace epsim::internal {
namespace {

using Names = std::set<std::string>;
using NamesOf = std::vector<std::string> (Model::*)() const;

Names NamesIn(std::span<const Model> models, NamesOf names_of) {
  Names all;
  for (const Model& model : models) {
    for (const std::string& name : (model.*names_of)()) all.insert(name);
  }
  return all;
}

std::string List(const Names& names) {
  constexpr std::size_t kShown = 8;
  std::vector<std::string> shown;
  for (const std::string& name : names) {
    shown.push_back(shown.size() < kShown ? Mention(name) : "...");
    if (shown.size() > kShown) break;
  }
  return shown.empty() ? "none" : Joined(shown, ", ");
}

std::string Unknown(std::string_view kind, const std::string& name, const Names& known) {
  return Cat("there is no ", kind, " ", Mention(name), "; known: ", List(known));
}

// These two give a message for each.
std::vector<std::string> UnknownLabelsAndRewards(const Observation& observation,
                                                 std::span<const Model> models) {
  std::vector<std::string> unknown;
  const Names labels = NamesIn(models, &Model::LabelNames);
  const Names rewards = NamesIn(models, &Model::RewardNames);
  if (observation.labels) {
    for (const std::string& label : *observation.labels) {
      if (!labels.contains(label)) unknown.push_back(Unknown("label", label, labels));
    }
  }
  for (const std::string& name : observation.rewards) {
    if (!rewards.contains(name)) unknown.push_back(Unknown("reward structure", name, rewards));
  }
  return unknown;
}

std::vector<std::string> UnknownActions(const Observation& observation,
                                        std::span<const Model> models) {
  std::vector<std::string> unknown;
  const Names actions = NamesIn(models, &Model::ActionNames);
  for (const auto& [action, new_name] : observation.rename) {
    if (!actions.contains(action)) unknown.push_back(Unknown("action", action, actions));
  }
  Names renamed;
  for (const std::string& action : actions) renamed.insert(RenamedAction(observation, action));
  for (const std::string& hidden : observation.hide) {
    const auto is_hit = [&](const std::string& action) { return Hides(hidden, action); };
    if (!renamed.contains(hidden) &&
        std::ranges::none_of(observation.ignore_actions ? actions : renamed, is_hit))
      unknown.push_back(Unknown("action", hidden, renamed));
  }
  return unknown;
}

// A host cannot declare a name, so on a cut one that has not come up may still be right.
void RefuseUnlessCut(std::span<const std::string> unknown, std::span<const Model> models) {
  const auto is_cut = [](const Model& model) { return DataOf(model).frontier != nullptr; };
  if (!unknown.empty() && std::ranges::none_of(models, is_cut))
    throw Error(ErrorKind::kInvalidArgument, unknown[0]);
}

Names ObservedLabels(const Observation& observation, const Model& model) {
  Names names;
  for (const std::string& label : model.LabelNames()) {
    if (IsObserved(observation, label)) names.insert(label);
  }
  return names;
}

Names ObservedActions(const Observation& observation, const Model& model) {
  Names names;
  for (const std::string& name : model.ActionNames())
    names.insert(ObservedAction(observation, name));
  // Delays have no action.
  if (model.HasDelays()) names.erase("");
  if (IsWeak(observation)) names.erase("");
  return names;
}

bool Disjoint(const Names& a, const Names& b) {
  return !a.empty() && !b.empty() &&
         std::ranges::none_of(a, [&](const std::string& name) { return b.contains(name); });
}

Names OneSided(const Names& a, const Names& b) {
  Names names;
  std::ranges::set_symmetric_difference(a, b, std::inserter(names, names.end()));
  return names;
}

void CompareNames(const Observation& observation, const Model& left, const Model& right,
                  std::vector<std::string>& warnings) {
  const Names left_labels = ObservedLabels(observation, left);
  const Names right_labels = ObservedLabels(observation, right);
  if (Disjoint(left_labels, right_labels)) {
    warnings.push_back(Cat("the models share no label names (", List(left_labels), " against ",
                           List(right_labels), "), which is a usual reason for a distance of 1; ",
                           kChooseTheLabels));
  } else if (left_labels != right_labels) {
    warnings.push_back(Cat("labels in only one of the models are false in the other: ",
                           List(OneSided(left_labels, right_labels))));
  }
  if (left.HasDelays() != right.HasDelays() && !observation.uniformize) {
    warnings.push_back(Cat("only the ", left.HasDelays() ? "first" : "second",
                           " model has delays, which no other choice can answer; check that the "
                           "numbers of both were read as what they are, rates or probabilities"));
    return;
  }
  const Names left_actions = ObservedActions(observation, left);
  const Names right_actions = ObservedActions(observation, right);
  if (Disjoint(left_actions, right_actions)) {
    warnings.push_back(Cat("the models share no action names (", List(left_actions), " against ",
                           List(right_actions), "), which is a usual reason for a distance of 1; ",
                           kMatchTheActions));
  } else if (left_actions != right_actions) {
    warnings.push_back(Cat("actions in only one of the models have no match in the other: ",
                           List(OneSided(left_actions, right_actions)), "; if that is not meant, ",
                           kMatchTheActions));
  }
}

// Whether no state has an observed label, and each has a choice, all of mass 1.
bool IsFeatureless(const Observation& observation, const Model& model) {
  const ModelData& data = DataOf(model);
  for (const std::vector<std::uint32_t>& set : data.label_sets) {
    for (const std::uint32_t label : set) {
      if (IsObserved(observation, data.labels[label])) return false;
    }
  }
  return data.full && (!data.has_delays() || observation.uniformize) &&
         std::ranges::none_of(data.graph.states(),
                              [&](StateId state) { return data.graph.choices(state).empty(); });
}

void WarnIfAllStatesAreAlike(const Observation& observation, std::span<const Model> models,
                             std::vector<std::string>& warnings) {
  Names actions;
  for (const Model& model : models) actions.merge(ObservedActions(observation, model));
  const auto is_featureless = [&](const Model& model) { return IsFeatureless(observation, model); };
  if (!observation.rewards.empty() ||
      actions.size() != (IsWeak(observation) || observation.uniformize ? 0 : 1) ||
      !std::ranges::all_of(models, is_featureless)) {
    return;
  }
  Names unobserved;
  for (const std::string& label : NamesIn(models, &Model::LabelNames)) {
    if (!IsObserved(observation, label)) unobserved.insert(label);
  }
  warnings.push_back(
      Cat("nothing that is observed tells any two states apart, so every distance is 0; ",
          unobserved.empty() ? "label the states that matter"
                             : Cat("unobserved are ", List(unobserved),
                                   ", so label the states that matter or ", kChooseTheLabels)));
}

const RewardStructure* FindRewards(const Model& model, const std::string& name) {
  const std::vector<RewardStructure>& all = DataOf(model).rewards;
  const auto found = std::ranges::find(all, name, &RewardStructure::name);
  return found == all.end() ? nullptr : &*found;
}

void WarnOfNearlyEqualRewards(const std::string& name, std::span<const Model> models,
                              std::vector<std::string>& warnings) {
  constexpr double kErrorOfTenDigits = 1e-9;
  for (const auto part : {&RewardStructure::of_state, &RewardStructure::of_choice}) {
    HashSet<Rational, std::hash<Rational>> distinct;
    for (const Model& model : models) {
      const RewardStructure* const rewards = FindRewards(model, name);
      if (rewards == nullptr) continue;
      for (const Rational& value : rewards->*part) distinct.insert(value);
    }
    std::vector<double> values;
    for (const Rational& value : distinct) {
      if (const double real = value.ToDouble(); std::isnormal(real)) values.push_back(real);
    }
    std::ranges::sort(values);
    const auto near = std::ranges::adjacent_find(
        values, [](double a, double b) { return b - a <= kErrorOfTenDigits * std::abs(b); });
    if (near == values.end()) continue;
    warnings.push_back(Cat("the rewards ", ShortestDecimal(near[0]), " and ",
                           ShortestDecimal(near[1]), " of ", Mention(name),
                           " count as different, but may be one number that ",
                           "an export has cut to ten digits; if so, export the models with all ",
                           "digits, or exactly, or ", kTolerateRewards));
    return;
  }
}

void WarnOfUnearnedReward(const Observation& observation, const std::string& name,
                          std::span<const Model> models, std::vector<std::string>& warnings) {
  const auto has_choices = [](const Model& model) { return model.choice_count() > 0; };
  // Then a stuck state has choices of mass 0, and earns its reward by those.
  if (observation.missing == MissingAction::kZero && std::ranges::any_of(models, has_choices))
    return;
  for (const Model& model : models) {
    const RewardStructure* const rewards = FindRewards(model, name);
    if (rewards == nullptr) continue;
    for (const StateId state : DataOf(model).graph.states()) {
      if (!DataOf(model).graph.choices(state).empty() || rewards->OfState(state) == 0) continue;
      warnings.push_back(Cat("a state earns its reward with each step, so that of ", Mention(name),
                             " in the stuck state ", Mention(model.StateName(state)),
                             " does not count; to count it, ", kLoopTheDeadlocks));
      return;
    }
  }
}

// Formulas could not tell such a name from an observed reward, and nor could Observer.
[[noreturn]] void RefuseClash(std::string_view name, std::string_view reward) {
  throw Error(ErrorKind::kUnsupported, Cat(Mention(name), " reads like a value of the reward ",
                                           Mention(reward), "; rename it or leave it unobserved"));
}

void RequireUnambiguousAction(const Observation& observation, const std::string& action) {
  for (const std::string& reward : observation.rewards) {
    const std::string name = ObservedAction(observation, action);
    if (name.find(Cat("[", reward, "=")) != std::string::npos) RefuseClash(name, reward);
  }
}

void RequireFitForTime(const Observation& observation, bool has_delays, bool has_only_delays) {
  if (IsWeak(observation) && (has_delays || observation.uniformize)) {
    throw Error(ErrorKind::kInvalidArgument,
                "steps cannot be hidden in continuous time; to leave unseen the jumps of a CTMC "
                "between like states, uniformize it instead",
                {}, {Option::kUniformize});
  }
  if (!observation.uniformize) return;
  RequireArgument(has_only_delays,
                  "only CTMCs can be uniformized, and here some choice is no delay",
                  Option::kNotUniformize);
  RequireArgument(
      observation.rewards.empty(),
      "rewards cannot be observed in uniformized models, whose added jumps earn nothing",
      Option::kNotUniformize);
}

}  // namespace

void RequireUnambiguousLabel(const Observation& observation, std::string_view label) {
  for (const std::string& reward : observation.rewards) {
    if (IsObserved(observation, label) && label.starts_with(reward + "="))
      RefuseClash(label, reward);
  }
}

void RequireObservableChoice(const Observation& observation, const Choice& choice) {
  RequireUnambiguousAction(observation, choice.action);
  RequireFitForTime(observation, IsDelay(choice), IsDelay(choice));
}

void RequireFitForHiding(const Observation& observation, std::span<const Model> models) {
  RequireFitForTime(observation, AnyHasDelays(models), false);
  RequireArgument(observation.rewards.empty(),
                  "hidden steps cannot be left unseen while rewards are observed",
                  Option::kNotWeak);
  RequireArgument(observation.missing == MissingAction::kFail,
                  "hidden steps cannot be left unseen while missing actions count as mass 0",
                  Option::kNotWeak);
  RequireArgument(std::ranges::all_of(models, &Model::HasFullDistributions),
                  "hidden steps can be left unseen only if all probabilities sum to 1; lead the "
                  "rest to a state of its own",
                  Option::kNotWeak);
}

void RequireObservable(const Observation& observation, std::span<const Model> models) {
  if (IsWeak(observation)) RequireFitForHiding(observation, models);
  if (observation.uniformize)
    RequireFitForTime(observation, true, std::ranges::all_of(models, &Model::IsCtmc));
  RefuseUnlessCut(UnknownLabelsAndRewards(observation, models), models);
  for (const std::string& label : NamesIn(models, &Model::LabelNames))
    RequireUnambiguousLabel(observation, label);
  for (const std::string& action : NamesIn(models, &Model::ActionNames)) {
    RequireUnambiguousAction(observation, action);
  }
}

void WarnOfIgnoredRewards(const Observation& observation, std::span<const Model> models,
                          std::vector<std::string>& warnings) {
  Names rewards = NamesIn(models, &Model::RewardNames);
  for (const std::string& name : observation.rewards) rewards.erase(name);
  if (rewards.empty()) return;
  warnings.push_back(Cat("rewards are ignored: ", List(rewards), "; ", kNameTheRewards));
}

std::vector<std::string> ReviewObservation(const Observation& observation,
                                           std::span<const Model> models, RewardUse use) {
  RequireObservable(observation, models);
  std::vector<std::string> warnings = UnknownLabelsAndRewards(observation, models);
  std::ranges::move(UnknownActions(observation, models), std::back_inserter(warnings));
  RefuseUnlessCut(warnings, models);
  if (!IsWeak(observation)) WarnOfIgnoredRewards(observation, models, warnings);
  for (const std::string& name : observation.rewards) {
    if (use == RewardUse::kMustBeEqual) {
      WarnOfNearlyEqualRewards(name, models, warnings);
    } else {
      WarnOfUnearnedReward(observation, name, models, warnings);
    }
  }
  if (models.size() == 2) CompareNames(observation, models[0], models[1], warnings);
  WarnIfAllStatesAreAlike(observation, models, warnings);
  return warnings;
}

}  // namespace epsim::internal
