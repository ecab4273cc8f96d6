// What counts as a difference between two states.
#ifndef EPSIM_OBSERVATION_H_
#define EPSIM_OBSERVATION_H_

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "epsim/language.h"

namespace epsim {

enum class MissingAction {
  kFail,  // A state that lacks an action cannot answer it, at any epsilon.
  kZero,  // It has a choice of mass 0 for every action that it lacks.
};

// Actions, labels and rewards are matched between models by name. A name given
// here that occurs in no model is an error.
struct Observation {
  // States that differ in these labels are never related. By default, all
  // labels but "init" and "deadlock".
  std::optional<std::vector<std::string>> labels = {};
  // Related states have equal state rewards in these structures, and matched
  // choices equal rewards. To a formula, a state reward is the label "cost=2",
  // and a choice's reward is part of its action, as in "send[cost=3]".
  std::vector<std::string> rewards = {};
  std::map<std::string, std::string> rename = {};  // Actions, from old name to new.
  bool ignore_actions = false;                     // Treat every action as the unnamed one.
  MissingAction missing = MissingAction::kFail;
  // Leave hidden steps unseen; see weak.h. Those are the unnamed action and "tau", after renaming.
  bool weak = false;
  // More actions to hide, with any arguments, and as parts of "a|b". It implies `weak`.
  std::vector<std::string> hide = {};
  // Compare CTMCs as Uniformize makes them; see delays.h. Answers speak of those models' choices.
  bool uniformize = false;
};

}  // namespace epsim

#endif  // EPSIM_OBSERVATION_H_
