// Where two models differ: the places whose own step is not the same, and not those that merely
// lead to one.
//
//   for (const Mismatch& m : Solver(specification, measured).Diff({.most = 10}).mismatches) ...
//
// The models are aligned from their start, whatever their numbering. The alignment is a best guess,
// and may improve from one release to the next. The list is empty exactly if they are bisimilar.
#ifndef EPSIM_DIFF_H_
#define EPSIM_DIFF_H_

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "epsim/explanation.h"
#include "epsim/question.h"

namespace epsim {

struct DiffOptions {
  enum class Order { kImpact, kGap };  // The impact is the gap times the visits.

  std::optional<StatePair> states = {};  // By default the two whole models.
  Order order = Order::kImpact;
  std::size_t most = SIZE_MAX;  // The rest are only counted.
};

// Targets of two choices that belong together, and the probability that each choice gives its own.
// A list is empty where only the other side has such a target.
struct MatchedTargets {
  std::vector<State> first = {};
  std::vector<State> second = {};
  Rational first_mass = {};
  Rational second_mass = {};
};

struct Mismatch {
  // Only one of the states has the label, or the action, `name`; or two choices with the action
  // `name` give different masses to their targets.
  Difference::Kind kind = Difference::Kind::kMass;
  Position at = {};
  std::string name = {};
  bool in_first = true;  // Which of them has the label or the action.
  ChoicePair choices = {};
  std::vector<MatchedTargets> targets = {};  // All of them, the equal ones too.
  Rational gap = {};  // The mass that finds no match; 1 for a label or an action.
  // How often a run of the second model comes here, and takes this choice, if it picks its choices
  // uniformly. It is followed 64 times round the cycles, which keeps the number finite.
  double visits = 0;
};

struct Mismatches {
  std::size_t count = 0;
  std::vector<Mismatch> mismatches = {};  // The greatest first.
};

}  // namespace epsim

#endif  // EPSIM_DIFF_H_
