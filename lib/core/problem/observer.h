// Applies an Observation: from a model's names to the ids that are compared.
#ifndef EPSIM_CORE_PROBLEM_OBSERVER_H_
#define EPSIM_CORE_PROBLEM_OBSERVER_H_

#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "base/interner.h"
#include "epsim/observation.h"
#include "model/model_data.h"

namespace epsim::internal {

bool IsObserved(const Observation& observation, std::string_view label);
inline bool IsWeak(const Observation& observation) {
  return observation.weak || !observation.hide.empty();
}
std::string RenamedAction(const Observation& observation, const std::string& name);
// Renamed, and without its hidden parts. With none left, it is the unnamed action.
std::string ObservedAction(const Observation& observation, const std::string& name);
// Whether hiding `hidden` hides some part of the action.
bool Hides(std::string_view hidden, std::string_view action);

class Observer {
 public:
  explicit Observer(Observation observation) : observation_(std::move(observation)) {}

  const Observation& observation() const { return observation_; }

  // Equal ids mean that no difference is observed.
  ActionId Action(const std::string& name, const Rewards& rewards);
  // Its name holds only its rewards, and no action has its id.
  ActionId Delay(const Rewards& rewards) {
    return Intern("", {.rewards = Observed(rewards), .exit_rate = 1});
  }
  LabelSetId LabelSet(const std::vector<std::string>& labels, const Rewards& rewards);
  // For states that are not explored. Its atoms are out of order, and so those of no other state.
  LabelSetId Unexplored(std::uint64_t key) { return label_sets_.Intern({Cat(key), ""}); }
  // The action of the choices that stand for initial distributions.
  ActionId Unnamed() { return Intern("", {}); }

  // Names as formulas use them, rewards included.
  const std::string& action_name(ActionId action) const { return actions_[action].first; }
  ActionId action_count() const { return actions_.size(); }
  std::optional<ActionId> FindAction(const std::string& name, bool is_delay = false) const {
    return actions_.Find({name, is_delay});
  }
  bool IsDelay(ActionId action) const { return actions_[action].second; }
  const std::vector<std::string>& atoms(LabelSetId set) const { return label_sets_[set]; }
  LabelSetId label_set_count() const { return label_sets_.size(); }

  // A choice without targets that is observed as this action.
  const Choice& meaning(ActionId action) const { return meanings_[action]; }

  Rewards Observed(const Rewards& rewards) const;

 private:
  ActionId Intern(std::string name, Choice meaning);

  Observation observation_;
  Interner<std::pair<std::string, bool>> actions_;
  std::vector<Choice> meanings_;
  Interner<std::vector<std::string>> label_sets_;
};

}  // namespace epsim::internal

#endif  // EPSIM_CORE_PROBLEM_OBSERVER_H_
