#include "partition/quotient.h"

#include <gtest/gtest.h>

#include "partition/envelope.h"
#include "problem/union.h"
#include "tests/oracle/samples.h"

namespace epsim::internal {
namespace {

TEST(QuotientTest, MassesWhoseHashesCollideAreStillToldApart) {
  // The two numerators differ by 2^61 - 1, the modulus of the hash.
  const Model model = test::Parsed(
      "s a -> x: 1/4611686018427387905\nt a -> x: 2305843009213693952/4611686018427387905\n");
  EXPECT_EQ(Minimize(model).model.state_count(), 3);
}

TEST(QuotientTest, StatesWithHundredsOfChoicesAreMergedJustIfTheirSetsAgree) {
  std::string text;
  for (int i = 0; i < 300; ++i) {
    const std::string x = "x" + std::to_string(i);
    text += x + " a -> x" + std::to_string(i + 1) + "\n";
    for (const char* hub : {"s", "t", "t", i == 150 ? "t" : "u"})
      text += hub + (" a -> " + x + "\n");
  }
  const Model model = test::Parsed(text);
  const auto map = Minimize(model).state_map;
  EXPECT_EQ(map[*model.FindState("s")], map[*model.FindState("t")]);
  EXPECT_NE(map[*model.FindState("s")], map[*model.FindState("u")]);
}

TEST(EnvelopeTest, NeverSeparatesBisimilarStates) {
  std::size_t blocks = 0;
  for (const std::uint64_t seed : test::Seeds(60)) {
    const oracle::Automaton automaton = test::Sample(seed, {.states = 12, .full = seed % 2 == 0});
    const std::array models = {test::ModelOf(automaton)};
    Context context;
    const Union observed(models, {}, Roots::kNever, context);
    for (const oracle::Int& units : test::Thresholds(automaton, Relation::kBisimulation)) {
      const Problem problem = {observed.graph(), observed.masses(), {}, context};
      Envelope envelope(problem, problem.AtMost(test::ValueOf(automaton, units)));
      envelope.RunPasses(8);
      blocks = std::max<std::size_t>(blocks, envelope.states().block_count());
      const oracle::Pairs related = Related(automaton, oracle::Kind::kBisimulation, units);
      for (const auto& [s, t] : test::AllPairs(automaton.size())) {
        ASSERT_LE(related(s, t), envelope.states().block_of(s) == envelope.states().block_of(t))
            << seed;
      }
    }
  }
  EXPECT_EQ(blocks, 12);
}

}  // namespace
}  // namespace epsim::internal
