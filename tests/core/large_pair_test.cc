// The techniques that start only on models too large for the oracle, against the solver without
// them.
#include <gtest/gtest.h>

#include "tests/oracle/samples.h"

namespace epsim::test {
namespace {

TEST(ShortcutTest, GivesTheDistanceOrLeavesItToThePlanner) {
  std::array<int, 2> by_outcome = {};
  for (const std::uint64_t seed : Seeds(6)) {
    SCOPED_TRACE(seed);
    const Model left =
        GenerateRandom({.seed = seed, .states = 3000, .denominator = 1000, .labels = 200});
    // Noise at a state that nothing reaches makes the namesakes' bound too high.
    Solver editor(left, AddNoise(left, {seed, {1, 50}}));
    for (const Side side : {Side::kLeft, Side::kRight}) {
      const State extra = editor.AddState(side);
      const Rational mass(side == Side::kRight && seed % 2 == 0 ? 3 : 2, 4);
      editor.AddChoice(extra, {"extra", {{0, mass}, {1, 1 - mass}}});
    }
    const Question question = {kWithDistance[seed / 2 % 2]};
    const auto solver_with = [&](const Tuning& tuning) {
      return Solver(editor.model(Side::kLeft), editor.model(Side::kRight), {.tuning = tuning});
    };
    Solver quick = solver_with({});
    Solver plain = solver_with({.shortcut = false});
    const Bounds bounds = quick.Distance(question, {}, {.threads = 1 + seed % 3});
    EXPECT_TRUE(bounds.exact());
    EXPECT_EQ(bounds.upper, plain.Distance(question).upper);
    EXPECT_EQ(plain.statistics().shortcuts, 0);
    EXPECT_EQ(quick.statistics().classes == 0, quick.statistics().shortcuts == 1);
    ++by_outcome.at(quick.statistics().shortcuts);

    // An edit outdates what it found.
    quick.RemoveChoice(Right(0), 0);
    plain.RemoveChoice(Right(0), 0);
    EXPECT_EQ(quick.Distance(question).upper, plain.Distance(question).upper);
  }
  EXPECT_GT(by_outcome[0], 0);
  EXPECT_GT(by_outcome[1], 0);
}

// It fills with probability `up`, empties with one that grows with its level, and else stays.
Model Buffer(StateId length, const Rational& up) {
  ModelBuilder builder;
  for (StateId level = 0; level < length; ++level) builder.AddState();
  for (StateId level = 0; level < length; ++level) {
    const Rational down(level, std::int64_t{4} * length);
    builder.AddChoice(level, {"",
                              {{std::min(level + 1, length - 1), up},
                               {std::max(level, 1U) - 1, down},
                               {level, 1 - up - down}}});
  }
  builder.AddLabel(length - 1, "full");
  builder.AddInitial(0);
  return builder.Build();
}

TEST(TranspositionTest, ChangesNoVerdictAndNoEvidence) {
  const Model left = Buffer(300, {30, 100});
  const Model right = Buffer(330, {32, 100});
  Solver swapping(left, right, {.tuning = {.search = false}});
  Solver plain(left, right, {.tuning = {.search = false, .transpose = false}});
  EXPECT_EQ(swapping.Check({31, 100}).related(), plain.Check({31, 100}).related());
  EXPECT_EQ(swapping.statistics().transpositions, 1);
  EXPECT_EQ(plain.statistics().transpositions, 0);
  const Certificate certificate = swapping.CertifyDistance();
  EXPECT_EQ(certificate.claim().value, plain.Distance().upper);
  EXPECT_EQ(Verify(certificate, left, right).reason, "");
}

}  // namespace
}  // namespace epsim::test
