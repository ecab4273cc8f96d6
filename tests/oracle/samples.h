// Seeded automata for property tests, and the way between the oracle's terms
// and the library's.
#ifndef EPSIM_TESTS_ORACLE_SAMPLES_H_
#define EPSIM_TESTS_ORACLE_SAMPLES_H_

#include <array>
#include <cstdint>
#include <random>
#include <string>
#include <vector>

#include "epsim/epsim.h"
#include "tests/oracle/oracle.h"

namespace epsim::test {

// `count` seeds; more if the variable EPSIM_TEST_EFFORT gives a factor.
std::vector<std::uint64_t> Seeds(std::uint64_t count);

// Unlike the standard distributions, the same on every platform.
class Dice {
 public:
  explicit Dice(std::uint64_t seed) : engine_(seed) {}
  std::uint32_t Below(std::size_t bound) { return static_cast<std::uint32_t>(engine_() % bound); }
  bool OneIn(std::size_t count) { return Below(count) == 0; }

 private:
  std::mt19937_64 engine_;
};

struct SampleShape {
  std::size_t states = 7;
  std::size_t most_choices = 3;
  std::size_t least_targets = 1;
  std::size_t most_targets = 3;
  bool full = false;  // No sub-distributions.
};

// Many states are near copies of others, so that distances vary. The seed picks
// the denominator too: it fits a word only for multiples of 3.
oracle::Automaton Sample(std::uint64_t seed, const SampleShape& shape = {});
// Choices of eight targets or more, whose networks are kept.
oracle::Automaton WideSample(std::uint64_t seed);
// Made to defeat rounding. Rows have unrelated denominators, yet many deficits are equal, or differ
// only by a last place of the kernels or the masses, by 2^-70 or by 10^-30. Some masses are as
// small.
oracle::Automaton NearTieSample(std::uint64_t seed, const SampleShape& shape = {});
// Moves one such amount within a step of a NearTieSample.
void ShiftAwkwardly(Dice& dice, const oracle::Automaton& automaton, oracle::Step& step);
// The discrete equivalent of a model with delays, which ModelOf gives: under the action "rate L"
// a state of exit rate E has min(1, E / L) times its jumps. The first step of most states becomes
// the delay, with a rate from 1e-7 to 1e3; for even seeds the other steps go.
oracle::Automaton Timed(oracle::Automaton automaton, std::uint64_t seed);
// The same equivalent, of any models.
std::vector<Model> WithoutDelays(const std::vector<Model>& models);
// Each state has one choice, of mass 1.
oracle::Automaton ChainSample(std::uint64_t seed);
oracle::Step SampleStep(Dice& dice, const oracle::Automaton& automaton, const SampleShape& shape);

// The oracle's unit is this much finer than the masses of a sample, which
// leaves room for tolerances between them.
inline constexpr int kSubunits = 3 * 5 * 256;

// The same automaton, in a unit that is `scale` times as fine.
oracle::Automaton Refined(oracle::Automaton automaton, const oracle::Int& scale);

Model ModelOf(const oracle::Automaton& automaton, StateId initial = 0);
Choice ChoiceOf(const oracle::Automaton& automaton, const oracle::Step& step);
// Adds the states of `model`, and returns the number of the first.
std::size_t Append(oracle::Automaton& automaton, const Model& model);
Rational ValueOf(const oracle::Automaton& automaton, const oracle::Int& units);
oracle::Int UnitsOf(const oracle::Automaton& automaton, const Rational& value);
inline oracle::Kind KindOf(Relation relation) { return static_cast<oracle::Kind>(relation); }

// Tolerances at which something happens: some distances, and just below them.
std::vector<oracle::Int> Thresholds(const oracle::Automaton& automaton, Relation relation);

Model Parsed(const std::string& pa_text);
std::vector<std::pair<StateId, StateId>> AllPairs(std::size_t states);
inline Question About(StateId s, StateId t, Relation relation = Relation::kBisimulation,
                      const Discount& discount = {}) {
  return {relation, StatePair(Left(s), Left(t)), discount};
}

inline constexpr std::array kWithDistance = {Relation::kBisimulation, Relation::kSimulation,
                                             Relation::kTwoWay};
inline constexpr std::array kAllRelations = {Relation::kBisimulation, Relation::kSimulation,
                                             Relation::kTwoWay, Relation::kAprioriSimulation,
                                             Relation::kAprioriBisimulation};
inline constexpr std::array<Tuning, 6> kTunings = {{{},
                                                    {.quotient = false},
                                                    {.envelope = false},
                                                    {.closed_forms = false},
                                                    {.flow_reuse = false},
                                                    {false, false, false, false}}};

// The kind of Error that `call` throws, if any.
template <class Call>
std::optional<ErrorKind> FaultOf(Call call) {
  try {
    call();
  } catch (const Error& error) {
    return error.kind();
  }
  return std::nullopt;
}

}  // namespace epsim::test

#endif  // EPSIM_TESTS_ORACLE_SAMPLES_H_
