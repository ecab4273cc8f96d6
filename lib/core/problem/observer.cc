#include "core/problem/observer.h"

#include <algorithm>

namespace epsim::internal {
namespace {

bool Has(const std::vector<std::string>& names, std::string_view name) {
  return std::ranges::find(names, name) != names.end();
}

}  // namespace

bool IsObserved(const Observation& observation, std::string_view label) {
  return observation.labels ? Has(*observation.labels, label)
                            : label != kInitLabel && label != kDeadlockLabel;
}

std::string ObservedAction(const Observation& observation, const std::string& name) {
  if (observation.ignore_actions) return "";
  const auto renamed = observation.rename.find(name);
  return renamed == observation.rename.end() ? name : renamed->second;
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
