// Switches that change how the work is done, and no answer.
#include <gtest/gtest.h>

#include "tests/oracle/twins.h"

namespace epsim::test {
namespace {

TEST(SwitchesTest, PeelingAndPrunedEvidenceChangeNoAnswer) {
  std::array<Statistics, 2> totals;  // With both off, and on.
  for (const std::uint64_t seed : Seeds(12)) {
    const Twins twins = TwinsOf(Sample(seed, {.most_choices = 2, .most_targets = 2}), seed, true);
    const Relation relation = kWithDistance[seed / 3 % 3];
    const oracle::Table distances = Distances(twins.both, KindOf(relation));
    for (const bool is_on : {false, true}) {
      const Tuning tuning = {.envelope = false,
                             .search = false,
                             .sieve = false,
                             .block_relation = false,
                             .pruned_evidence = is_on,
                             .peeling = is_on};
      Solver solver(twins.left, twins.right, {.tuning = tuning});
      for (const Case& known : CasesOf(twins, relation, distances, 2)) {
        ASSERT_EQ(WrongAnswer(solver, twins, known), "") << seed;
        ASSERT_EQ(WrongEvidence(solver, twins, known), "") << seed;
      }
      totals[is_on ? 1 : 0].peeled_states += solver.statistics().peeled_states;
      totals[is_on ? 1 : 0].pruned_evidence += solver.statistics().pruned_evidence;
    }
  }
  EXPECT_EQ(totals[0].peeled_states, 0);
  EXPECT_EQ(totals[0].pruned_evidence, 0);
  EXPECT_GT(totals[1].peeled_states, 0);
  EXPECT_GT(totals[1].pruned_evidence, 0);
}

}  // namespace
}  // namespace epsim::test
