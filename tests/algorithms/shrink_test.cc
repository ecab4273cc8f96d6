#include <gtest/gtest.h>

#include <cmath>

#include "tests/oracle/samples.h"

namespace epsim::test {
namespace {

TEST(MinimizeTest, TheExactQuotientHasTheClassesOfTheOracle) {
  for (const std::uint64_t seed : Seeds(100)) {
    oracle::Automaton automaton = Sample(seed, {.states = 12, .most_targets = 2});
    const Minimized result = Minimize(ModelOf(automaton));
    const std::size_t count = automaton.size();
    const std::size_t offset = Append(automaton, result.model);
    const oracle::Pairs same = Related(automaton, oracle::Kind::kBisimulation, 0);
    for (const auto& [s, t] : AllPairs(count)) {
      ASSERT_EQ(result.state_map[s] == result.state_map[t], same(s, t)) << seed;
      ASSERT_TRUE(same(s, offset + result.state_map[s].value())) << seed;
    }
  }
}

TEST(MinimizeTest, OutweighedChoicesAndUnreachableStatesCanGo) {
  const Model model = Parsed("init s\nlabel p: x\nlabel q: y\ns a -> x: 1/2\ns a -> x: 1/4\n");
  EXPECT_EQ(Minimize(model).model.choice_count(), 1);
  EXPECT_EQ(Minimize(model).model.state_count(), 3);
  EXPECT_EQ(Minimize(model, {.reachable_only = true}).state_map[*model.FindState("y")],
            std::nullopt);
}

TEST(MinimizeTest, ChoicesThatStandForMissingActionsAreNotWrittenOut) {
  const Model model = Parsed("init s\ns a -> t\nt b -> s\n");
  const Minimized result =
      Minimize(model, {{1, 10}, {.missing = MissingAction::kZero}, false, true});
  EXPECT_EQ(result.model.choice_count(), 2);
  EXPECT_TRUE(result.model.HasFullDistributions());
  EXPECT_TRUE(Verify(result.certificate.value(), model, result.model).valid);
}

void ExpectReachabilityWithinBound(const oracle::Automaton& both, const Model& model,
                                   const Minimized& result) {
  for (const int steps : {1, 2, 5}) {
    const double bound =
        ReachabilityBound(model, result.model, result.distance, steps).value().ToDouble();
    EXPECT_NEAR(bound, 1 - std::pow(1 - result.distance.ToDouble(), steps), 1e-12);
    for (const bool greatest : {false, true}) {
      const std::vector<double> p = Reachability(both, "goal", steps, greatest);
      for (StateId s = 0; s < model.state_count(); ++s) {
        EXPECT_NEAR(p[s], p[model.state_count() + result.state_map[s].value()], bound + 1e-12);
      }
    }
  }
}

TEST(MinimizeTest, AShrunkModelIsWithinItsProvenDistance) {
  std::size_t saved = 0;
  for (const std::uint64_t seed : Seeds(90)) {
    SCOPED_TRACE(seed);
    oracle::Automaton automaton = Sample(seed, {.states = 14, .full = seed % 2 == 0});
    const Model model = ModelOf(automaton);
    const Rational epsilon(static_cast<std::int64_t>(1 + seed % 10), 48);
    const Minimized result = Minimize(model, {.epsilon = epsilon, .certify = true});
    ASSERT_LE(result.distance, epsilon);
    ASSERT_LE(result.model.state_count(), Minimize(model).model.state_count());
    saved += Minimize(model).model.state_count() - result.model.state_count();
    EXPECT_EQ(Verify(result.certificate.value(), model, result.model).reason, "");

    const std::size_t offset = Append(automaton, result.model);
    const oracle::Pairs close =
        Related(automaton, oracle::Kind::kBisimulation, UnitsOf(automaton, result.distance));
    for (StateId s = 0; s < offset; ++s)
      ASSERT_TRUE(close(s, offset + result.state_map[s].value()));
    if (!model.HasFullDistributions()) {
      EXPECT_EQ(ReachabilityBound(model, result.model, result.distance, 1), std::nullopt);
      continue;
    }
    ASSERT_TRUE(result.model.HasFullDistributions());
    ExpectReachabilityWithinBound(automaton, model, result);
  }
  EXPECT_GT(saved, 90);
}

TEST(MinimizeTest, ObservedRewardsSurviveShrinking) {
  const Model model = Parsed(
      "init s\nreward cost: s = 2\nlabel p: x\ns a -> x: 0.5, t: 0.5 [cost = 3]\nt a -> x: 0.51, "
      "s: 0.49\n");
  const Observation observation = {.rewards = {"cost"}};
  const Model small = Minimize(model, {{1, 10}, observation}).model;
  EXPECT_EQ(small.state_count(), 3);
  EXPECT_EQ(Solver(model, small, {observation}).Distance().upper, 0);
  EXPECT_EQ(Minimize(model, {{1, 10}}).model.state_count(), 2);
}

}  // namespace
}  // namespace epsim::test
