#include "core/refine/block_relation.h"

#include <gtest/gtest.h>

#include <sstream>

#include "core/partition/quotient.h"
#include "core/problem/union.h"
#include "tests/oracle/samples.h"

namespace epsim::internal {
namespace {

TEST(BlockRelationTest, NeverLosesASimilarPair) {
  std::size_t ruled_out = 0;
  for (const std::uint64_t seed : test::Seeds(60)) {
    const oracle::Automaton automaton =
        test::Sample(seed, {.states = 12, .most_choices = 1 + seed % 3, .full = seed % 2 == 0});
    const std::array models = {test::ModelOf(automaton)};
    Context context;
    Union observed(models, {}, Roots::kNever, context);
    const Quotient sorted = TrivialQuotient(observed.graph(), observed.masses(), context);
    const Problem problem = {sorted.graph, observed.masses(), {}, context};
    for (const oracle::Int& units : test::Thresholds(automaton, Relation::kSimulation)) {
      const std::vector<Pair> listed =
          CandidatesByBlocks(problem, problem.AtMost(test::ValueOf(automaton, units)), SIZE_MAX)
              .value();
      const oracle::Pairs related = oracle::Related(automaton, oracle::Kind::kSimulation, units);
      for (const auto& [s, t] : test::AllPairs(automaton.size())) {
        if (std::ranges::count(listed, Pair{s, t}) > 0) continue;
        ASSERT_FALSE(related(s, t)) << seed;
        ruled_out += observed.graph().label(s) == observed.graph().label(t) ? 1 : 0;
      }
    }
  }
  EXPECT_GT(ruled_out, 0);
}

// A countdown to `alarm`, in which a tick may also fail. Only the depth tells its states apart.
Model Countdown(int length, const std::string& go, const std::string& stay) {
  std::ostringstream text;
  text << "init s0\nlabel alarm: s" << length << "\n";
  for (int i = 0; i < length; ++i) {
    text << "s" << i << " tick -> s" << i + 1 << "\n";
    text << "s" << i << " tick -> s" << i + 1 << ": " << go << ", s" << i << ": " << stay << "\n";
  }
  return test::Parsed(text.str());
}

TEST(BlockRelationTest, MemoryFollowsThePairsWithinReach) {
  const auto table_and_memory = [](const Tuning& tuning) {
    Solver solver(Countdown(1000, "1/2", "1/2"), Countdown(1000, "2/5", "3/5"), {.tuning = tuning});
    const DistanceTable table = solver.AllDistances({1, 5}, {Relation::kSimulation});
    return std::pair(table.Histogram(), solver.statistics().peak_memory);
  };
  const auto [by_blocks, small] = table_and_memory({});
  const auto [by_bits, large] = table_and_memory({.block_relation = false});
  EXPECT_EQ(by_blocks, by_bits);
  EXPECT_TRUE(by_blocks.contains({1, 10}));
  EXPECT_LT(2 * small, large);
}

}  // namespace
}  // namespace epsim::internal
