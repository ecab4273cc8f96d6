#include "core/problem/observer.h"

#include <algorithm>

#include "base/strings.h"

namespace epsim::internal {
namespace {

bool Has(const std::vector<std::string>& names, std::string_view name) {
  return std::ranges::find(names, name) != names.end();
}

// The parts of "a(1 | 2)|b".
std::vector<std::string_view> PartsOfAction(std::string_view action) {
  std::vector<std::string_view> parts;
  std::size_t start = 0;
  std::ptrdiff_t depth = 0;
  for (const std::size_t i : Ids(action.size())) {
    depth += (action[i] == '(' ? 1 : 0) - (action[i] == ')' ? 1 : 0);
    if (action[i] == '|' && depth == 0) {
      parts.push_back(action.substr(start, i - start));
      start = i + 1;
    }
  }
  parts.push_back(action.substr(start));
  return parts;
}

bool Covers(std::string_view name, std::string_view part) {
  return part.starts_with(name) && (part.size() == name.size() || part[name.size()] == '(' ||
                                    part.substr(name.size()).starts_with(" !"));
}

}  // namespace

bool IsObserved(const Observation& observation, std::string_view label) {
  return observation.labels ? Has(*observation.labels, label)
                            : label != kInitLabel && label != kDeadlockLabel;
}

std::string RenamedAction(const Observation& observation, const std::string& name) {
  if (observation.ignore_actions) return "";
  const auto renamed = observation.rename.find(name);
  return renamed == observation.rename.end() ? name : renamed->second;
}

std::string ObservedAction(const Observation& observation, const std::string& name) {
  std::string renamed = RenamedAction(observation, name);
  if (!IsWeak(observation)) return renamed;
  if (Has(observation.hide, renamed)) return "";
  std::vector<std::string_view> parts = PartsOfAction(renamed);
  std::erase_if(parts, [&](std::string_view part) {
    return part == "tau" || std::ranges::any_of(observation.hide, [&](const std::string& hidden) {
             return Covers(hidden, part);
           });
  });
  return Joined(parts, "|");
}

bool Hides(std::string_view hidden, std::string_view action) {
  return hidden == action || std::ranges::any_of(PartsOfAction(action), [&](std::string_view part) {
           return Covers(hidden, part);
         });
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
  const ActionId id = actions_.Intern({std::move(name), meaning.exit_rate != 0});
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
