// What the Kantorovich distance promises, checked without computing it a second time.
#include <gtest/gtest.h>

#include "tests/oracle/kantorovich_answers.h"
#include "tests/oracle/twins.h"

namespace epsim::test {
namespace {

TEST(KantorovichGuaranteeTest, IsZeroExactlyForBisimilarStates) {
  std::size_t merged = 0;
  for (const std::uint64_t seed : Seeds(20)) {
    // These seeds have coarse masses, so that no distance is below delta.
    const oracle::Automaton automaton = Sample(3 * seed, {.full = seed % 2 == 0});
    const oracle::Pairs bisimilar = Related(automaton, oracle::Kind::kBisimulation, 0);
    const KantorovichTable table =
        KantorovichSolver(ModelOf(automaton), {.delta = Rational::Parse("1e-10")}).AllDistances();
    for (const auto& [s, t] : AllPairs(automaton.size())) {
      const Bounds bounds = table.At(Left(s), Left(t));
      ASSERT_EQ(bounds.upper == 0, bisimilar(s, t)) << seed << " " << s << " " << t;
      ASSERT_EQ(bounds.lower == 0, bisimilar(s, t)) << seed << " " << s << " " << t;
      merged += s != t && bisimilar(s, t) ? 1U : 0U;
    }
  }
  EXPECT_GT(merged, 10);
}

TEST(KantorovichGuaranteeTest, ObeysTheTriangleInequality) {
  for (const std::uint64_t seed : Seeds(18)) {
    const oracle::Automaton automaton = Sample(seed);
    const KantorovichOptions options = {kWithDistance[seed / 3 % 3],
                                        seed % 2 == 0 ? 1 : Rational(4, 5)};
    const KantorovichTable table = KantorovichSolver(ModelOf(automaton), options).AllDistances();
    const auto at = [&](StateId s, StateId t) { return table.DoublesAt(Left(s), Left(t)); };
    for (const auto& [s, t] : AllPairs(automaton.size())) {
      for (StateId u = 0; u < automaton.size(); ++u)
        ASSERT_LE(at(s, t).first, at(s, u).second + at(u, t).second) << seed;
    }
  }
}

TEST(KantorovichGuaranteeTest, BoundsTheDifferenceInReachability) {
  double largest = 0;
  for (const std::uint64_t seed : Seeds(12)) {
    const Twins twins =
        TwinsOf(seed % 2 == 0 ? ChainSample(seed) : Sample(seed, {.full = true}), seed, true);
    const KantorovichTable table = KantorovichSolver(twins.left, twins.right).AllDistances();
    for (const bool greatest : {false, true}) {
      const std::vector<double> reach = Reachability(twins.both, "goal", 300, greatest);
      for (const auto& [s, t] : AllPairs(twins.copy_of.size())) {
        const double difference = std::abs(reach[s] - reach[twins.IndexOf(Right(t))]);
        const double upper = table.DoublesAt(Left(s), Right(t)).second;
        ASSERT_LE(difference, upper + 1e-12) << seed;
        if (upper < 1) largest = std::max(largest, difference / (upper + 1e-9));
      }
    }
  }
  EXPECT_GT(largest, 0.9);  // So a smaller bound would have failed.
}

TEST(KantorovichGuaranteeTest, BoundsTheDifferenceInDiscountedValue) {
  for (const std::uint64_t seed : Seeds(12)) {
    const Model plain = GenerateRandom({.seed = seed, .states = 6, .actions = 1, .labels = 0});
    Dice dice(seed);
    ModelBuilder builder;
    for (StateId s = 0; s < plain.state_count(); ++s) builder.AddState();
    for (StateId s = 0; s < plain.state_count(); ++s) {
      builder.SetReward(s, "gain", Rational(dice.Below(9), 2) - 2);
      for (Choice choice : plain.Choices(s)) {
        choice.rewards["gain"] = {dice.Below(3), 1000};
        builder.AddChoice(s, choice);
      }
    }
    builder.AddInitial(0);
    const Model model = builder.Build();
    const KantorovichOptions options = {.relation = kWithDistance[seed % 3],
                                        .gamma = {9, 10},
                                        .observation = {.rewards = {"gain"}}};
    const KantorovichTable table = KantorovichSolver(model, options).AllDistances();
    const std::vector<double> values = DiscountedValuesOf(model, options);
    for (const auto& [s, t] : AllPairs(model.state_count()))
      ASSERT_LE(values[s] - values[t], table.DoublesAt(Left(s), Left(t)).second + 1e-10) << seed;
  }
}

TEST(KantorovichGuaranteeTest, RewardsCountByTheirDifference) {
  const Model model = Parsed("init s\nreward r: s = 1\nreward r: t = 1.001\ns -> s\nt -> t\n");
  const Bounds bounds =
      KantorovichSolver(model, {.gamma = {1, 2}, .observation = {.rewards = {"r"}}})
          .Distance(StatePair(Left(0), Left(1)));
  EXPECT_TRUE(bounds.lower <= Rational(1, 500) && Rational(1, 500) <= bounds.upper);
  EXPECT_LE(bounds.upper - bounds.lower, KantorovichOptions().delta);
}

}  // namespace
}  // namespace epsim::test
