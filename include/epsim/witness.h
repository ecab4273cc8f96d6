// Why two states are related: a relation, with a flow for each step.
#ifndef EPSIM_WITNESS_H_
#define EPSIM_WITNESS_H_

#include <vector>

#include "epsim/explanation.h"
#include "epsim/question.h"

namespace epsim {

// A state stands for its whole class (see Solver::Classes), and is the first of that class on its
// side. Two states of one class are related anyway, and are not listed.
struct Witness {
  // Mass that is matched between a target of each choice, which are related.
  struct Flow {
    State first = {};
    State second = {};
    Rational mass = {};
  };
  // A choice of one state, and its answer. The flows leave at most epsilon of that choice.
  struct Match {
    bool first_challenges = true;  // Else the choice is the second state's.
    ChoicePair choices = {};
    std::vector<Flow> flows = {};
  };
  struct Pair {
    Position states = {};
    std::vector<Match> matches = {};
  };

  // The asked pair comes first. In a bisimulation each stands for its reverse too.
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
