// Why two states are unrelated: a formula for machines, and a path for people.
#ifndef EPSIM_EXPLANATION_H_
#define EPSIM_EXPLANATION_H_

#include <optional>
#include <string>
#include <vector>

#include "epsim/formula.h"
#include "epsim/question.h"

namespace epsim {

// Where a path has led on each side. An absent state is a model's root.
struct Position {
  std::optional<State> first = {};
  std::optional<State> second = {};
};

struct PathStep {
  std::string action = {};
  Position reached = {};
};

// What one state at the end of a path has, and the other lacks.
struct Difference {
  enum class Kind {
    kLabel,   // It has the label `name`.
    kAction,  // It has a choice with the action `name`.
    // A choice with the action `name` gives `mass` to `states`. No answer gives
    // more than `answered` to states that could be related to them. With
    // several answers, `states` are those that beat the closest one.
    kMass,
  };

  Kind kind = Kind::kLabel;
  bool in_first = true;  // Which of the two has it.
  std::string name = {};
  std::vector<State> states = {};
  Rational mass = {};
  Rational answered = {};
};

struct Explanation {
  // It holds exactly on one side, and fails on the other even with tolerance
  // `epsilon` under the question's discount.
  Formula formula = {};
  Rational epsilon = {};
  bool holds_in_first = true;  // False only for Relation::kTwoWay.

  // One branch of the formula, down to a place where the two sides part.
  Position start = {};
  std::vector<PathStep> path = {};
  Difference difference = {};
};

}  // namespace epsim

#endif  // EPSIM_EXPLANATION_H_
