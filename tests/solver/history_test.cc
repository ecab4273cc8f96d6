// Edits of models that are large enough for the shortcut, for restarts and for rewriting in bulk.
#include <gtest/gtest.h>

#include "tests/oracle/samples.h"

namespace epsim::test {
namespace {

Rational FreshDistance(const Solver& solver, const Question& question = {}) {
  return Solver(solver.model(Side::kLeft), solver.model(Side::kRight),
                {.tuning = {.shortcut = false}})
      .Distance(question)
      .upper;
}

// Each level leads on with probability `onwards`, and else to a state that stays.
Model Ladder(StateId levels, const Rational& onwards) {
  ModelBuilder builder;
  for (StateId state = 0; state < levels + 2; ++state) builder.AddState();
  for (StateId level = 0; level < levels; ++level)
    builder.AddChoice(level, {"", {{level + 1, onwards}, {levels + 1, 1 - onwards}}});
  builder.AddLabel(levels, "top");
  builder.AddLabel(levels + 1, "fallen");
  builder.AddInitial(0);
  return builder.Build();
}

Choice Rung(StateId level, StateId fallen, const Rational& onwards) {
  return {"", {{level + 1, onwards}, {fallen, 1 - onwards}}};
}

TEST(HistoryTest, TheShortcutFollowsEditsAsAFreshSolverWould) {
  constexpr StateId kRungs = 4200;
  std::uint64_t shortcuts = 0;
  for (const std::uint64_t seed : Seeds(2)) {
    Dice dice(seed);
    const Question question = {kWithDistance[seed % 2]};
    Solver solver(Ladder(kRungs, {90, 100}), Ladder(kRungs, {88, 100}));
    ASSERT_EQ(solver.Distance(question).upper, Rational(1, 50));
    for (int round = 0; round < 12; ++round) {
      solver.Push();
      const State state = {dice.OneIn(2) ? Side::kLeft : Side::kRight, dice.Below(4)};
      if (dice.OneIn(6)) {
        solver.SetLabel(state, "odd", true);
      } else {
        const StateId fallen = dice.OneIn(4) ? solver.AddState(state.side).id : kRungs + 1;
        solver.ReplaceChoice(state, 0, Rung(state.id, fallen, {84 + dice.Below(11), 100}));
      }
      const Bounds bounds = solver.Distance(question);
      ASSERT_TRUE(bounds.exact());
      ASSERT_EQ(bounds.upper, FreshDistance(solver, question)) << seed << " " << round;
      dice.OneIn(4) && bounds.upper < 1 ? solver.Commit() : solver.Pop();
    }
    shortcuts += solver.statistics().shortcuts;
  }
  EXPECT_GT(shortcuts, 8);
}

TEST(HistoryTest, ARepairOutdatesTheRefutationOfTheShortcut) {
  constexpr StateId kRungs = 4200;
  const Model left = Ladder(kRungs, {9, 10});
  Solver editor(left, left);
  editor.ReplaceChoice(Right(2), 0, Rung(2, kRungs + 1, {7, 10}));
  Solver solver(left, editor.model(Side::kRight));
  ASSERT_EQ(solver.Distance().upper, Rational(1, 5));

  const std::uint64_t tests = solver.statistics().pairs_visited;
  solver.ReplaceChoice(Right(100), 0, Rung(100, kRungs + 1, {8, 10}));
  EXPECT_EQ(solver.Distance().upper, Rational(1, 5));
  EXPECT_LE(solver.statistics().pairs_visited, tests + 2);

  solver.ReplaceChoice(Right(2), 0, Rung(2, kRungs + 1, {9, 10}));
  const Bounds repaired = solver.Distance();
  EXPECT_EQ(repaired.lower, Rational(1, 10));
  EXPECT_EQ(repaired.upper, Rational(1, 10));
  EXPECT_EQ(solver.statistics().classes, 0);

  // The namesakes still differ by as much, but no run comes to them.
  solver.ReplaceChoice(Right(50), 0, {"", {{52, {9, 10}}, {kRungs + 1, {1, 10}}}});
  solver.ReplaceChoice(Left(50), 0, {"", {{52, {9, 10}}, {kRungs + 1, {1, 10}}}});
  EXPECT_EQ(solver.Distance().upper, Rational(1, 10));
  solver.ReplaceChoice(Right(51), 0, Rung(51, kRungs + 1, {8, 10}));
  solver.ReplaceChoice(Right(100), 0, Rung(100, kRungs + 1, {9, 10}));
  EXPECT_EQ(solver.Distance().upper, 0);
}

TEST(HistoryTest, ANewParameterKeepsTheClassesAndTheGuess) {
  constexpr StateId kRungs = 600;
  Solver solver(Ladder(kRungs, {9, 10}), Ladder(kRungs, {8, 10}));
  ASSERT_EQ(solver.Distance().upper, Rational(1, 10));
  const double seconds = solver.statistics().quotient_seconds;
  for (const std::int64_t percent : {70, 87, 93}) {
    std::vector<ChoiceReplacement> levels;
    for (StateId level = 0; level < kRungs; ++level)
      levels.push_back({Right(level), 0, Rung(level, kRungs + 1, {percent, 100})});
    solver.ReplaceChoices(levels);
    EXPECT_EQ(solver.Distance().upper, Rational(std::abs(percent - 90), 100));
  }
  EXPECT_EQ(solver.statistics().quotient_seconds, seconds);
  EXPECT_EQ(solver.statistics().restarts, 0);
}

TEST(HistoryTest, ManyReplacementsAreAllOrNone) {
  const Model ladder = Ladder(8, {9, 10});
  Solver solver(ladder, ladder);
  std::vector<ChoiceReplacement> good;
  for (StateId level = 0; level < 8; ++level) {
    for (const Side side : {Side::kLeft, Side::kRight})
      good.push_back({{side, level}, 0, Rung(level, 9, {side == Side::kLeft ? 1 : 2, 4})});
  }
  for (const ChoiceReplacement& bad : {ChoiceReplacement{Right(10), 0, {}},
                                       {Right(3), 1, {}},
                                       {Right(3), 0, {"", {{10, 1}}}},
                                       {Right(3), 0, {"", {{0, -1}}}},
                                       {Right(3), 0, {"", {{0, 1}, {1, {1, 9}}}}}}) {
    for (const bool is_first : {true, false}) {
      std::vector<ChoiceReplacement> all = good;
      all.insert(is_first ? all.begin() : all.end(), bad);
      EXPECT_EQ(FaultOf([&] { solver.ReplaceChoices(all); }), ErrorKind::kInvalidArgument);
      EXPECT_EQ(solver.Choices(Left(0)), ladder.Choices(0));
      EXPECT_EQ(solver.Distance().upper, 0);
    }
  }
  solver.ReplaceChoices(good);
  EXPECT_EQ(solver.Distance().upper, Rational(1, 4));
  EXPECT_EQ(FaultOf([&] { solver.Commit(); }), ErrorKind::kInvalidArgument);
}

TEST(HistoryTest, ClassesThatARepairMakesEqualAreMerged) {
  for (const StateId levels : {10U, 1000U}) {
    Solver solver(Ladder(levels, {9, 10}), Ladder(levels, {9, 10}));
    ASSERT_EQ(solver.Classes().count, levels + 2);
    solver.Push();
    solver.ReplaceChoice(Right(5), 0, Rung(5, levels + 1, {1, 2}));
    EXPECT_EQ(solver.Classes().count, levels + 8);
    solver.Pop();
    const StateClasses classes = solver.Classes();
    EXPECT_EQ(classes.left, classes.right);
    EXPECT_EQ(solver.statistics().classes, levels + 2);
    EXPECT_EQ(solver.statistics().merges, 1);
  }
}

// The kept guess pairs states that the edit has torn apart.
TEST(HistoryTest, WorkThatOutgrowsAFreshStartIsGivenUp) {
  const Model left = GenerateRandom({.states = 1000, .actions = 1, .choices = 1, .support = 3});
  const Model other =
      GenerateRandom({.seed = 2, .states = 1000, .actions = 1, .choices = 1, .support = 3});
  std::array<Rational, 2> distances;
  for (const bool restarts : {false, true}) {
    Solver solver(left, AddNoise(left, {}), {.tuning = {.restarts = restarts}});
    solver.Distance();
    for (StateId state = 0; state < 8; ++state)
      solver.ReplaceChoice(Right(state), 0, other.Choices(state)[0]);
    distances.at(restarts ? 1 : 0) = solver.Distance().upper;
    EXPECT_EQ(solver.statistics().restarts, restarts ? 1 : 0);
  }
  EXPECT_EQ(distances[0], distances[1]);
}

TEST(HistoryTest, ResetKeepsTheEditsAndTheirMarks) {
  Solver solver(Ladder(4, {9, 10}), Ladder(4, {9, 10}));
  solver.Push();
  solver.ReplaceChoice(Right(1), 0, Rung(1, 5, {1, 2}));
  EXPECT_EQ(solver.Distance().upper, Rational(2, 5));
  const std::uint64_t probes = solver.statistics().probes;
  solver.Reset();
  EXPECT_EQ(solver.Distance().upper, Rational(2, 5));
  EXPECT_EQ(solver.statistics().probes, 2 * probes);
  solver.Pop();
  EXPECT_EQ(solver.Distance().upper, 0);
}

TEST(HistoryTest, AWitnessAfterACompleteRepairIsAsSmallAsAFreshOne) {
  const Model model = GenerateRandom({.states = 2000, .actions = 1, .choices = 1});
  Solver solver(model, model);
  const Choice original = solver.Choices(Right(0))[0];
  solver.ReplaceChoice(Right(0), 0, {original.action, {}});
  ASSERT_FALSE(solver.Check(0).related());
  solver.ReplaceChoice(Right(0), 0, original);
  EXPECT_EQ(solver.FindWitness(0).value().pairs.size(), 1);
}

}  // namespace
}  // namespace epsim::test
