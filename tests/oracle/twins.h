// Two seeded models, one a noisy copy of the other, and what a solver must say about them.
#ifndef EPSIM_TESTS_ORACLE_TWINS_H_
#define EPSIM_TESTS_ORACLE_TWINS_H_

#include <string>
#include <vector>

#include "tests/oracle/samples.h"

namespace epsim::test {

struct Twins {
  Model left;
  Model right;
  oracle::Automaton both;        // The left states, and then the right ones.
  std::vector<StateId> copy_of;  // By left state.

  std::size_t IndexOf(State state) const {
    return state.id + (state.side == Side::kLeft ? 0 : copy_of.size());
  }
};

Twins TwinsOf(const oracle::Automaton& original, std::uint64_t seed, bool renumbered);

// A question about one pair, with the oracle's answer.
struct Case {
  Question question;
  Rational distance;
};

// About `count` states with their copies, and as many with other states.
std::vector<Case> CasesOf(const Twins& twins, Relation relation, const oracle::Table& distances,
                          StateId count);

// The rest say what is wrong, and are empty if nothing is.

// The distance, and checks at it and just below it.
std::string WrongAnswer(Solver& solver, const Twins& twins, const Case& known);
// The explanation of the distance, and certificates for it and for both checks.
std::string WrongEvidence(Solver& solver, const Twins& twins, const Case& known);
// All distances, and all related pairs at `epsilon`.
std::string WrongTable(Solver& solver, const Twins& twins, Relation relation,
                       const oracle::Table& distances, const Rational& epsilon);

}  // namespace epsim::test

#endif  // EPSIM_TESTS_ORACLE_TWINS_H_
