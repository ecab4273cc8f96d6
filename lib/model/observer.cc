#include "model/observer.h"

#include <algorithm>
#include <iterator>
#include <set>

#include "absl/strings/str_join.h"

namespace epsim::internal {
namespace {

using Names = std::set<std::string>;
using NamesOf = std::vector<std::string> (Model::*)() const;

bool Has(const std::vector<std::string>& names, std::string_view name) {
  return std::ranges::find(names, name) != names.end();
}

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
  return shown.empty() ? "none" : absl::StrJoin(shown, ", ");
}

void RequireKnown(std::string_view kind, const std::string& name, const Names& known) {
  if (!known.contains(name)) {
    throw Error(ErrorKind::kInvalidArgument,
                Cat("there is no ", kind, " ", Mention(name), "; known: ", List(known)));
  }
}

Names ObservedLabels(const Observation& observation, const Model& model) {
  Names names;
  for (const std::string& label : model.LabelNames()) {
    if (IsObserved(observation, label)) names.insert(label);
  }
  return names;
}

std::string ObservedAction(const Observation& observation, const std::string& name) {
  if (observation.ignore_actions) return "";
  const auto renamed = observation.rename.find(name);
  return renamed == observation.rename.end() ? name : renamed->second;
}

Names ObservedActions(const Observation& observation, const Model& model) {
  Names names;
  for (const std::string& name : model.ActionNames())
    names.insert(ObservedAction(observation, name));
  return names;
}

bool Disjoint(const Names& a, const Names& b) {
  return !a.empty() && !b.empty() &&
         std::ranges::none_of(a, [&](const std::string& name) { return b.contains(name); });
}

void CompareNames(const Observation& observation, const Model& left, const Model& right,
                  std::vector<std::string>& warnings) {
  const Names left_labels = ObservedLabels(observation, left);
  const Names right_labels = ObservedLabels(observation, right);
  Names one_sided;
  std::ranges::set_symmetric_difference(left_labels, right_labels,
                                        std::inserter(one_sided, one_sided.end()));
  if (Disjoint(left_labels, right_labels)) {
    warnings.push_back(Cat("the models share no label names (", List(left_labels), " against ",
                           List(right_labels), "), which is a usual reason for a distance of 1; ",
                           "see --labels and --no-labels"));
  } else if (!one_sided.empty()) {
    warnings.push_back(
        Cat("labels in only one of the models are false in the other: ", List(one_sided)));
  }
  const Names left_actions = ObservedActions(observation, left);
  const Names right_actions = ObservedActions(observation, right);
  if (Disjoint(left_actions, right_actions)) {
    warnings.push_back(Cat("the models share no action names (", List(left_actions), " against ",
                           List(right_actions), "), which is a usual reason for a distance of 1; ",
                           "see --rename and --ignore-actions"));
  }
}

// Formulas could not tell such a name from an observed reward.
void RefuseClashes(const Observation& observation, const Names& labels, const Names& actions) {
  for (const std::string& reward : observation.rewards) {
    const auto refuse = [&](const std::string& name) {
      throw Error(ErrorKind::kUnsupported,
                  Cat(Mention(name), " reads like a value of the reward ", Mention(reward),
                      "; rename it or leave it unobserved"));
    };
    for (const std::string& label : labels) {
      if (IsObserved(observation, label) && label.starts_with(reward + "=")) refuse(label);
    }
    for (const std::string& action : actions) {
      const std::string name = ObservedAction(observation, action);
      if (name.find(Cat("[", reward, "=")) != std::string::npos) refuse(name);
    }
  }
}

}  // namespace

bool IsObserved(const Observation& observation, std::string_view label) {
  return observation.labels ? Has(*observation.labels, label)
                            : label != kInitLabel && label != kDeadlockLabel;
}

std::vector<std::string> ReviewObservation(const Observation& observation,
                                           std::span<const Model> models) {
  const Names labels = NamesIn(models, &Model::LabelNames);
  const Names actions = NamesIn(models, &Model::ActionNames);
  Names rewards = NamesIn(models, &Model::RewardNames);
  if (observation.labels) {
    for (const std::string& label : *observation.labels) RequireKnown("label", label, labels);
  }
  for (const auto& renaming : observation.rename) RequireKnown("action", renaming.first, actions);
  for (const std::string& name : observation.rewards) {
    RequireKnown("reward structure", name, rewards);
  }
  RefuseClashes(observation, labels, actions);

  std::vector<std::string> warnings;
  for (const std::string& name : observation.rewards) rewards.erase(name);
  if (!rewards.empty()) {
    warnings.push_back(Cat("rewards are ignored unless --rewards names them: ", List(rewards)));
  }
  if (models.size() == 2) CompareNames(observation, models[0], models[1], warnings);
  return warnings;
}

Rewards Observer::Observed(const Rewards& rewards) const {
  Rewards observed;
  for (const auto& [name, value] : rewards) {
    if (value != Rational() && Has(observation_.rewards, name)) observed.emplace(name, value);
  }
  return observed;
}

ActionId Observer::Action(const std::string& name, const Rewards& rewards) {
  const std::string observed = ObservedAction(observation_, name);
  // Under a chain of renamings, the new name would be renamed again.
  const bool is_final = ObservedAction(observation_, observed) == observed;
  return Intern(observed, {.action = is_final ? observed : name, .rewards = Observed(rewards)});
}

ActionId Observer::Intern(std::string name, Choice meaning) {
  for (const auto& [reward, value] : meaning.rewards) {
    name += Cat("[", reward, "=", value.ToString(), "]");
  }
  const ActionId id = action_names_.Intern(name);
  if (id == meanings_.size()) meanings_.push_back(std::move(meaning));
  return id;
}

LabelSetId Observer::LabelSet(const std::vector<std::string>& labels, const Rewards& rewards) {
  std::vector<std::string> atoms;
  for (const std::string& label : labels) {
    if (IsObserved(observation_, label)) atoms.push_back(label);
  }
  for (const auto& [name, value] : Observed(rewards))
    atoms.push_back(Cat(name, "=", value.ToString()));
  std::ranges::sort(atoms);
  return label_sets_.Intern(atoms);
}

}  // namespace epsim::internal
