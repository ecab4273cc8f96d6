// Two seeded models with all that an Observation can see or hide, and the automaton
// that the oracle should be asked about in their place.
#ifndef EPSIM_TESTS_ORACLE_OBSERVED_H_
#define EPSIM_TESTS_ORACLE_OBSERVED_H_

#include <array>
#include <set>
#include <string>
#include <vector>

#include "tests/oracle/samples.h"

namespace epsim::test {

struct PlainState {
  std::set<std::string> labels = {};
  Rewards rewards = {};
  std::vector<Choice> choices = {};
};

struct PlainModel {
  std::vector<PlainState> states;
  std::vector<Distribution> initial;

  Model Build() const;
};

struct TwoModels {
  oracle::Int one;
  std::array<PlainModel, 2> sides;

  PlainModel& operator[](Side side) { return sides.at(side == Side::kLeft ? 0 : 1); }
  // The left states, the right ones, and a root for each model.
  oracle::Automaton Observed(const Observation& observation) const;
  // The question's two states in that automaton.
  std::pair<std::size_t, std::size_t> PairOf(const std::optional<StatePair>& states) const;
};

// The two are alike, and every name that SampleObservation may give occurs in them.
TwoModels SampleTwoModels(std::uint64_t seed);
// Over `states` states. It may have an action or a reward that the models do not.
Choice SampleChoice(Dice& dice, const oracle::Int& one, std::size_t states);
Observation SampleObservation(Dice& dice);

}  // namespace epsim::test

#endif  // EPSIM_TESTS_ORACLE_OBSERVED_H_
