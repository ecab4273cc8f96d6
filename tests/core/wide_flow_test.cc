// Parametric and kept flows, which serve only wide choices.
#include <gtest/gtest.h>

#include "tests/oracle/samples.h"

namespace epsim::test {
namespace {

// With whole masses, rounded ones or near-ties.
oracle::Automaton SampleOfWideChoices(std::uint64_t seed) {
  const SampleShape shape = {
      .states = 9, .most_choices = 1 + seed % 3, .least_targets = 8, .most_targets = 8};
  return seed % 4 == 0 ? NearTieSample(seed, shape) : Sample(seed * (seed % 4), shape);
}

TEST(WideFlowTest, AParametricFlowSparesTestsAndSkipsNoDistance) {
  std::array<std::uint64_t, 2> tests = {};
  for (const std::uint64_t seed : Seeds(12)) {
    const oracle::Automaton automaton = SampleOfWideChoices(seed);
    const Relation relation = kWithDistance[seed / 4 % 2];
    const oracle::Table truth = Distances(automaton, KindOf(relation));
    for (const bool reuse : {false, true}) {
      Solver solver(ModelOf(automaton), {.tuning = {.quotient = false, .flow_reuse = reuse}});
      const DistanceTable table = solver.AllDistances(1, {relation}, {Algorithm::kExact});
      tests[reuse ? 1 : 0] += solver.statistics().pairs_visited;
      for (const auto& [s, t] : AllPairs(automaton.size()))
        ASSERT_EQ(table.At(Left(s), Left(t)), ValueOf(automaton, truth[s][t])) << seed;
    }
  }
  EXPECT_LT(tests[1], tests[0]);
}

// The oracle is too slow for wide mixtures, so the sweep stands in for it.
TEST(WideFlowTest, AParametricFlowSkipsNothingThatAMixtureReaches) {
  int closer = 0;
  for (const std::uint64_t seed : Seeds(6)) {
    const Model model = ModelOf(
        Sample(3 * seed, {.states = 8, .most_choices = 3, .least_targets = 8, .most_targets = 8}));
    Question question = {Relation::kSimulation};
    const DistanceTable single = Solver(model).AllDistances(1, question);
    question.combined = true;
    const DistanceTable swept = Solver(model).AllDistances(1, question);
    const DistanceTable iterated = Solver(model).AllDistances(1, question, {Algorithm::kExact});
    for (const auto& [s, t] : AllPairs(8)) {
      ASSERT_EQ(iterated.At(Left(s), Left(t)), swept.At(Left(s), Left(t))) << seed;
      closer += swept.At(Left(s), Left(t)) < single.At(Left(s), Left(t)) ? 1 : 0;
    }
  }
  EXPECT_GT(closer, 0);
}

// Refinement for one pair undoes its probes, after which a flow may exceed its old maximum.
TEST(WideFlowTest, AMaximumHoldsOnlyWhileTheRelationShrinks) {
  for (const std::uint64_t seed : Seeds(12)) {
    const oracle::Automaton automaton = SampleOfWideChoices(seed);
    const Relation relation = kWithDistance[seed / 4 % 2];
    const oracle::Table truth = Distances(automaton, KindOf(relation));
    Solver solver(ModelOf(automaton), {.tuning = {.envelope = false, .search = false}});
    const DistanceTable swept = solver.AllDistances(1, {relation});
    for (const auto& [s, t] : AllPairs(automaton.size())) {
      const Rational distance = ValueOf(automaton, truth[s][t]);
      ASSERT_EQ(swept.At(Left(s), Left(t)), distance) << seed;
      ASSERT_EQ(solver.Distance(About(s, t, relation)).upper, distance) << seed;
    }
  }
}

}  // namespace
}  // namespace epsim::test
