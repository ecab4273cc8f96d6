// Each fact that outlasts edits is seen to do so, and to go when its condition does.
#include <gtest/gtest.h>

#include "tests/oracle/samples.h"

namespace epsim::test {
namespace {

constexpr StateId kHeads = 0;
constexpr StateId kTails = 1;
constexpr StateId kCoin = 2;
constexpr StateId kSpareCoin = 3;  // Nothing leads to it.
constexpr StateId kRoadLength = 40;

Choice Toss(const Rational& heads) { return {"toss", {{kHeads, heads}, {kTails, 1 - heads}}}; }

Choice SpareToss(const Rational& heads) { return {"spare", Toss(heads).distribution}; }

// A long road to a coin. Two such models are as far apart as their coins.
Model RoadTo(const std::vector<Choice>& coin) {
  ModelBuilder builder;
  for (StateId s = 0; s <= kSpareCoin; ++s) builder.AddState();
  builder.AddLabel(kHeads, "heads");
  builder.AddLabel(kTails, "tails");
  builder.AddLabel(kSpareCoin, "spare");
  for (const Choice& choice : coin) builder.AddChoice(kCoin, choice);
  builder.AddChoice(kSpareCoin, SpareToss({1, 2}));
  StateId next = kCoin;
  for (StateId i = 0; i < kRoadLength; ++i) {
    const StateId state = builder.AddState();
    builder.AddChoice(state, {"go", {{std::exchange(next, state), 1}}});
  }
  builder.AddInitial(next);
  return builder.Build();
}

Solver Roads(const Rational& left, const Rational& right, const Tuning& tuning = {}) {
  return {RoadTo({Toss(left)}), RoadTo({Toss(right)}), {.tuning = tuning}};
}

void EditElsewhere(Solver& solver) {
  solver.ReplaceChoice(Left(kSpareCoin), 0, SpareToss({501, 1000}));
}

TEST(KeptFlowsTest, GoWithAnEditOfEitherClassOfTheirPair) {
  for (const State coin : {Left(kCoin), Right(kCoin)}) {
    Solver solver = Roads({2, 5}, {1, 2});
    ASSERT_TRUE(solver.Check({1, 10}).related());
    solver.ReplaceChoice(coin, 0, Toss({9, 10}));
    EXPECT_FALSE(solver.Check({1, 10}).related());
  }
}

TEST(KeptFlowsTest, OutlastOtherEditsEvenWithANewDenominator) {
  Solver solver = Roads({2, 5}, {1, 2});
  ASSERT_TRUE(solver.Check({1, 10}).related());
  const std::uint64_t before = solver.statistics().pairs_visited;
  ASSERT_GE(before, kRoadLength);
  solver.ReplaceChoice(Left(kCoin), 0, Toss({500'000, 1'000'003}));
  EXPECT_TRUE(solver.Check({1, 10}).related());
  EXPECT_LT(solver.statistics().pairs_visited - before, kRoadLength / 4);
}

// The last probe of a distance fails, and leaves flows that lead to wrong pairs.
TEST(KeptFlowsTest, AreThoseOfTheBestWitness) {
  for (const std::uint64_t seed : {5U, 9U}) {
    const auto mdp = [](std::uint64_t own) {
      return GenerateRandom({.seed = own, .states = 20, .actions = 1, .choices = 2, .support = 3});
    };
    Solver solver(mdp(seed), mdp(seed + 100), {.tuning = {.hand_over = false, .traps = false}});
    const Rational distance = solver.Distance().upper;
    const std::uint64_t probes = solver.statistics().probes;
    ASSERT_GT(probes, 10);
    solver.AddState(Side::kRight);
    EXPECT_EQ(solver.Distance().upper, distance);
    EXPECT_EQ(solver.statistics().probes, probes + 1);
  }
}

TEST(KeptBoundsTest, NeitherOutlastsAnEditThatBreaksItInEitherEngine) {
  for (const bool search : {true, false}) {
    Solver solver = Roads({2, 5}, {1, 2}, {.search = search});
    ASSERT_EQ(solver.Distance().upper, Rational(1, 10));
    for (const Rational& heads : {Rational(1, 5), Rational(9, 20), Rational(1, 10)}) {
      solver.ReplaceChoice(Left(kCoin), 0, Toss(heads));
      const Rational distance = Rational(1, 2) - heads;
      ASSERT_TRUE(solver.Check(distance).related());
      ASSERT_FALSE(solver.Check(distance / 2).related());
      EXPECT_EQ(solver.Distance().upper, distance);
    }
  }
}

TEST(KeptRefutationTest, OutlastsAnEditElsewhere) {
  for (const bool keeps : {true, false}) {
    Solver solver = Roads({1, 5}, {1, 2}, {.kept_refutation = keeps});
    ASSERT_EQ(solver.Distance().upper, Rational(3, 10));
    EditElsewhere(solver);
    EXPECT_EQ(solver.Distance().upper, Rational(3, 10));
    EXPECT_EQ(solver.statistics().removals_kept, keeps ? kRoadLength + 1 : 0);
  }
}

TEST(KeptRefutationTest, FallsWithTheRemovalThatItLeansOn) {
  Solver solver = Roads({1, 5}, {1, 2});
  ASSERT_FALSE(solver.Check({1, 10}).related());
  solver.ReplaceChoice(Left(kCoin), 0, Toss({2, 5}));
  EXPECT_TRUE(solver.Check({1, 10}).related());
  EXPECT_EQ(solver.statistics().removals_kept, 0);
}

// Without the search, the first question after an edit makes a lasting envelope.
constexpr Tuning kOnlyEnvelopes = {.search = false, .kept_refutation = false};

TEST(LastingEnvelopeTest, AnswersAloneAfterASmallEdit) {
  for (const bool lasts : {true, false}) {
    Tuning tuning = kOnlyEnvelopes;
    tuning.lasting_envelope = lasts;
    Solver solver = Roads({1, 5}, {1, 2}, tuning);
    ASSERT_FALSE(solver.Check({1, 10}).related());
    EditElsewhere(solver);
    ASSERT_FALSE(solver.Check({1, 10}).related());
    const std::uint64_t made = solver.statistics().envelopes;
    solver.ReplaceChoice(Left(kCoin), 0, Toss({21, 100}));
    EXPECT_FALSE(solver.Check({1, 10}).related());
    EXPECT_EQ(solver.statistics().envelopes_kept, lasts ? 1 : 0);
    EXPECT_EQ(solver.statistics().envelopes - made, lasts ? 0 : 1);
  }
}

TEST(LastingEnvelopeTest, WeakensByTwiceTheMassThatHasMoved) {
  Solver solver = Roads({39, 100}, {61, 100}, kOnlyEnvelopes);
  ASSERT_FALSE(solver.Check({1, 10}).related());
  EditElsewhere(solver);
  ASSERT_FALSE(solver.Check({1, 10}).related());
  solver.ReplaceChoice(Left(kCoin), 0, Toss({46, 100}));
  solver.ReplaceChoice(Right(kCoin), 0, Toss({54, 100}));
  EXPECT_TRUE(solver.Check({8, 100}).related());
  EXPECT_EQ(solver.statistics().envelopes_kept, 1);
}

TEST(LastingEnvelopeTest, WeakensWhenTheEditsBeforeItAreTakenBack) {
  Solver solver = Roads({40, 100}, {55, 100}, kOnlyEnvelopes);
  ASSERT_FALSE(solver.Check({1, 100}).related());
  solver.Push();
  solver.ReplaceChoice(Left(kCoin), 0, Toss({35, 100}));
  solver.ReplaceChoice(Right(kCoin), 0, Toss({60, 100}));
  ASSERT_FALSE(solver.Check({1, 100}).related());
  solver.Pop();
  EXPECT_TRUE(solver.Check({15, 100}).related());
  EXPECT_EQ(solver.statistics().envelopes_kept, 1);
}

TEST(LastingEnvelopeTest, EndsWithAnyEditButAShiftOfMass) {
  const Choice half = {"toss", {{kHeads, {1, 2}}}};
  const Choice renamed = {"flip", half.distribution};
  const auto replace = [&](Solver& solver) { solver.ReplaceChoice(Right(kCoin), 0, half); };
  const auto with_label = [&] {
    Solver solver(RoadTo({half}));
    solver.SetLabel(Left(kCoin), "odd", true);
    return solver.model(Side::kLeft);
  };
  const std::vector<std::pair<Model, std::function<void(Solver&)>>> repairs = {
      {RoadTo({Toss({1, 2})}), replace},
      {RoadTo({renamed}), replace},
      {RoadTo({half, renamed}), [](Solver& solver) { solver.RemoveChoice(Right(kCoin), 1); }},
      {with_label(), [](Solver& solver) { solver.SetLabel(Right(kCoin), "odd", false); }}};
  for (const auto& [faulty, repair] : repairs) {
    Solver solver(RoadTo({half}), faulty, {.tuning = kOnlyEnvelopes});
    ASSERT_FALSE(solver.Check({1, 10}).related());
    EditElsewhere(solver);
    ASSERT_FALSE(solver.Check({1, 10}).related());
    repair(solver);
    EXPECT_TRUE(solver.Check({1, 10}).related());
    EXPECT_EQ(solver.statistics().envelopes_kept, 0);
  }
}

// An envelope is sound for simulation only while each state has one full choice.
TEST(KeptFactsTest, AnEditCanEndTheUseOfEnvelopes) {
  const auto chain = [](const std::string& row) {
    return Parsed("init s\nlabel heads: h\nh a -> h\nt a -> t\ns a -> " + row + "\n");
  };
  const Model left = chain("h: 1/5, t: 4/5");
  Solver solver(left, chain("h: 4/5, t: 1/5"), {.tuning = kOnlyEnvelopes});
  ASSERT_FALSE(solver.Check({1, 10}, {Relation::kSimulation}).related());
  ASSERT_GT(solver.statistics().envelopes, 0);
  solver.ReplaceChoice(Left(*left.FindState("s")), 0, {"a", {{*left.FindState("h"), {1, 5}}}});
  EXPECT_TRUE(solver.Check({1, 10}, {Relation::kSimulation}).related());
}

}  // namespace
}  // namespace epsim::test
