// Why two states are related: a relation, with a flow for each step.
#ifndef EPSIM_WITNESS_H_
#define EPSIM_WITNESS_H_

#include <vector>

#include "epsim/explanation.h"
#include "epsim/question.h"

namespace epsim {

// A listed pair stands for all pairs of states from the same two classes (see Solver::Classes). Two
// states of one class are related anyway, and need not be listed. In a model on demand, a state is
// in one class only with itself, also if that model is on both sides.
struct Witness {
  // Mass that goes between a target of the first state's choice and one of the second's, which are
  // related. The flows at a target sum to at most its probability, which for a slower answer to a
  // delay is thinned.
  struct Flow {
    State first = {};
    State second = {};
    Rational mass = {};
  };
  // A choice of one state, and its answer. The flows leave at most epsilon of that choice. The
  // answer is absent if it is the choice of mass 0 that stands for a missing action.
  struct Match {
    bool first_challenges = true;  // Else the choice is the second state's.
    ChoicePair choices = {};
    std::vector<Flow> flows = {};
    // With combined transitions, this may be the answer. `choices` then has only the challenge.
    std::vector<WeightedChoice> mixture = {};
  };
  struct Pair {
    Position states = {};
    // One for each choice of the first state, in order; in a bisimulation, then for the second's.
    std::vector<Match> matches = {};
  };

  // The asked pair comes first, and for kTwoWay its reverse next. Each other pair is the two ends
  // of an earlier flow. In a bisimulation each stands for its reverse too.
  std::vector<Pair> pairs = {};
};

// The classes of states that are interchangeable in every question: the coarsest partition in which
// states have equal labels, and choices with equal masses on each class. They are numbered from 0.
struct StateClasses {
  std::size_t count = 0;
  std::vector<StateId> left = {};  // By state: its class.
  std::vector<StateId> right = {};
};

}  // namespace epsim

#endif  // EPSIM_WITNESS_H_
