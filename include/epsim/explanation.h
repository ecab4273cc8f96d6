// Why two states are unrelated: a formula for machines, and a path for people.
#ifndef EPSIM_EXPLANATION_H_
#define EPSIM_EXPLANATION_H_

#include <cstddef>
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

// A choice on each side, by its index in its state; a root's are its initial distributions. One is
// absent if there is none, or if it is the choice of mass 0 that stands for a missing action.
struct ChoicePair {
  std::optional<std::size_t> first = {};
  std::optional<std::size_t> second = {};
};

// One part of a mixture of a state's choices.
struct WeightedChoice {
  std::size_t index = 0;
  Rational weight = {};
};

struct PathStep {
  std::string action = {};
  Position reached = {};
  ChoicePair choices = {};  // Of the position before.
  bool is_delay = false;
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
    kReward,  // Only from Diff, for a property with rewards: two steps earn different ones.
    // As kMass, for a delay. `answered` is thinned, and the other state may have no delay at all.
    kRate,
  };

  Kind kind = Kind::kLabel;
  bool in_first = true;  // Which of the two has it.
  std::string name = {};
  std::vector<State> states = {};
  Rational mass = {};
  Rational answered = {};
  ChoicePair choices = {};            // The choice, and the closest answer.
  std::vector<State> answering = {};  // That answer's targets that could be related to `states`.
  // With combined transitions, if no single choice answers as well: the best mixture, which then
  // stands for the closest answer.
  std::vector<WeightedChoice> mixture = {};
  Rational exit_rate = {};  // For kRate: of the delay, and of its answer or 0.
  Rational answering_exit_rate = {};
};

struct Explanation {
  // It holds exactly on one side, and fails on the other even with tolerance
  // `epsilon` under the question's discount.
  Formula formula = {};
  Rational epsilon = {};
  bool holds_in_first = true;  // False only for Relation::kTwoWay.

  // The way to the cause. At a distance d below 1 it leads through pairs at distance d to one whose
  // own step misses by d, even if all states within d count as related. If that step misses only
  // because an action is missing further on, the path goes on to there. For
  // Relation::kTwoWay, d is the distance in the direction that the formula refutes.
  //
  // Under a discount, and for the a-priori relations, it is one branch of the formula.
  //
  // With a model on demand, an explanation at an epsilon may rest on only some states. The path can
  // then run on past the fault, and `distance` is absent unless it is 1.
  Position start = {};
  std::vector<PathStep> path = {};
  Difference difference = {};
  std::optional<Rational> distance = {};  // That d; absent for a branch of the formula.
};

}  // namespace epsim

#endif  // EPSIM_EXPLANATION_H_
