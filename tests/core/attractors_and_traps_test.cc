// Two filters that decide many pairs without a flow, each against the oracle.
#include <gtest/gtest.h>

#include "core/partition/attractors.h"
#include "core/partition/trap.h"
#include "solver/workspace.h"
#include "tests/oracle/samples.h"

namespace epsim::test {
namespace {

oracle::Automaton WithOneActionAndLabel(std::uint64_t seed) {
  const SampleShape shape = {.states = 8, .full = seed % 4 != 0};
  oracle::Automaton automaton = seed % 5 == 0 ? NearTieSample(seed, shape) : Sample(seed, shape);
  for (oracle::Node& state : automaton.states) {
    state.labels.clear();
    for (oracle::Step& step : state.steps) step.action = "a";
  }
  automaton.states.back().labels = {"goal"};
  return automaton;
}

// Calls check(automaton, problem, units) at tolerances where something happens.
template <class Check>
void ForEachToleranceOfSamples(Relation relation, Check check) {
  for (const std::uint64_t seed : Seeds(30)) {
    SCOPED_TRACE(seed);
    const oracle::Automaton automaton = WithOneActionAndLabel(seed);
    internal::Context context;
    internal::Workspace workspace(std::array{ModelOf(automaton)}, {.tuning = {.quotient = false}},
                                  context);
    for (const oracle::Int& units : Thresholds(automaton, relation)) {
      if (units >= 0 && units < automaton.one) check(automaton, workspace.problem(), units);
    }
  }
}

TEST(AttractorsTest, RuleOutNoPairThatSimulationRelates) {
  std::size_t ruled_out = 0;
  ForEachToleranceOfSamples(
      Relation::kSimulation, [&](const oracle::Automaton& automaton,
                                 const internal::Problem& problem, const oracle::Int& units) {
        const internal::Attractors attractors(problem, problem.AtMost(ValueOf(automaton, units)));
        const auto related = Related(automaton, KindOf(Relation::kSimulation), units);
        for (const auto& [s, t] : AllPairs(automaton.size())) {
          if (attractors.RoundOf({s, t}) == internal::kNone) continue;
          EXPECT_FALSE(related(s, t)) << s << " " << t;
          ruled_out += automaton.states[s].labels == automaton.states[t].labels ? 1 : 0;
        }
      });
  EXPECT_GT(ruled_out, 100);
}

TEST(TrapTest, AllItsStatesAreBisimilarAtItsLeak) {
  std::size_t leaking = 0;
  ForEachToleranceOfSamples(Relation::kBisimulation, [&](const oracle::Automaton& automaton,
                                                         const internal::Problem& problem,
                                                         const oracle::Int& units) {
    const Rational epsilon = ValueOf(automaton, units);
    const std::optional<internal::Trap> trap = FindTrap(problem, {0, 1}, problem.AtMost(epsilon));
    if (!trap) return;
    EXPECT_LE(trap->leak, epsilon);
    leaking += trap->leak > 0 ? 1 : 0;
    const auto related =
        Related(automaton, KindOf(Relation::kBisimulation), UnitsOf(automaton, trap->leak));
    for (const StateId state : trap->states) EXPECT_TRUE(related(0, state)) << state;
  });
  EXPECT_GT(leaking, 5);
}

}  // namespace
}  // namespace epsim::test
