#include "core/planner/anytime_bound.h"

#include <gtest/gtest.h>

#include <thread>

#include "core/planner/coarse_bound.h"
#include "core/step/rules.h"
#include "solver/workspace.h"
#include "tests/oracle/samples.h"

namespace epsim::test {
namespace {

struct BoundTally {
  int coarse_bounds = 0;  // Below 1.
  int improvements = 0;   // On the coarse bound.
};

void HoldBoundAgainstOracle(const oracle::Automaton& automaton, Relation relation,
                            BoundTally& tally) {
  const oracle::Table distances = Distances(automaton, KindOf(relation));
  const std::array models = {ModelOf(automaton)};
  internal::Context context;
  internal::Workspace workspace(models, {}, context);
  for (const auto& [s, t] : AllPairs(models[0].state_count())) {
    const Question question = About(s, t, relation);
    const internal::Pair pair = workspace.ClassesOf(workspace.StatesOf(question.states));
    if (pair.s == pair.t) continue;
    const Rational coarse = CoarseBound(workspace.problem(), pair);
    internal::AnytimeBound bound(workspace.problem(),
                                 internal::TestKindOf(question, workspace.masses()), pair);
    for (int i = 0; i < 5; ++i) bound.Advance(internal::NoGuide(), {});
    ASSERT_LE(ValueOf(automaton, distances[s][t]), bound.upper()) << s << " " << t;
    ASSERT_LE(bound.upper(), coarse);
    tally.coarse_bounds += coarse < 1 ? 1 : 0;
    tally.improvements += bound.upper() < coarse ? 1 : 0;
  }
}

TEST(AnytimeBoundTest, ItsBoundsAreSound) {
  BoundTally tally;
  for (const std::uint64_t seed : Seeds(12)) {
    SCOPED_TRACE(seed);
    const Relation relation = kWithDistance[seed % 2];
    HoldBoundAgainstOracle(Sample(seed), relation, tally);
    HoldBoundAgainstOracle(ChainSample(seed), relation, tally);
    HoldBoundAgainstOracle(NearTieSample(seed, {.states = 5, .least_targets = 3}), relation, tally);
  }
  EXPECT_GT(tally.coarse_bounds, 10);
  EXPECT_GT(tally.improvements, 10);
}

TEST(AnytimeBoundTest, TheCoarseBoundKeepsUnlikeChoicesApartOnlyIfAllStatesHaveThem) {
  const auto bound = [](const std::string& more) {
    const std::array models = {
        Parsed("state s t\nlabel a: a\nlabel b: b\n"
               "s -> a: 0.9, b: 0.1\ns -> b: 1\nt -> a: 0.8, b: 0.2\n" +
               more)};
    internal::Context context;
    internal::Workspace workspace(models, {}, context);
    return CoarseBound(workspace.problem(), workspace.ClassesOf({0, 1}));
  };
  EXPECT_EQ(bound("t -> b: 1\n"), Rational(1, 10));
  EXPECT_EQ(bound(""), Rational(9, 10));
}

TEST(AnytimeBoundTest, RootsDoNotSpoilTheCoarseBound) {
  const std::string common = "label a: a\ninit s\ninit a\na -> a: 1\n";
  const std::array models = {Parsed(common + "s -> s: 0.5, a: 0.5\n"),
                             Parsed(common + "s -> s: 0.7, a: 0.3\n")};
  internal::Context context;
  internal::Workspace workspace(models, {}, context);
  EXPECT_EQ(CoarseBound(workspace.problem(), workspace.ClassesOf(workspace.StatesOf({}))),
            Rational(1, 5));
}

TEST(AnytimeBoundTest, GivesAnInterruptedDistanceAnUpperBound) {
  const Model left = GenerateRandom({.seed = 1, .states = 40, .actions = 1, .support = 20});
  const Model right = GenerateRandom({.seed = 2, .states = 40, .actions = 1, .support = 20});
  StateId partner = 0;
  while (right.Labels(partner) != left.Labels(0)) ++partner;
  const Question question = {.states = StatePair(Left(0), Right(partner))};
  const auto interrupt = [&](bool scout, bool by_token) {
    // Nothing else gives an upper bound early.
    Solver solver(left, right, {.tuning = {.namesakes = false, .shape = false, .scout = scout}});
    std::stop_source source;
    bool has_waited = false;
    const auto progress = [&](const Progress& report) {
      if (report.phase != "search") return;
      if (!scout || solver.statistics().scout_probes > 0) source.request_stop();
      if (scout && !std::exchange(has_waited, true)) {
        std::this_thread::sleep_for(internal::AnytimeBound::kDelay);
      }
    };
    Limits limits = {.progress = progress, .progress_interval = {}};
    if (by_token) {
      limits.stop = source.get_token();
    } else {
      limits.cancelled = [&] { return source.stop_requested(); };
    }
    const Bounds bounds = solver.Distance(question, {}, limits);
    EXPECT_TRUE(bounds.interruption.has_value());
    EXPECT_EQ(solver.statistics().scout_probes > 0, scout);
    EXPECT_LE(solver.Distance(question).upper, bounds.upper);
    return bounds.upper;
  };
  EXPECT_LT(interrupt(/*scout=*/true, /*by_token=*/true), 1);
  EXPECT_LT(interrupt(/*scout=*/true, /*by_token=*/false), 1);
  EXPECT_EQ(interrupt(/*scout=*/false, /*by_token=*/true), 1);
}

TEST(AnytimeBoundTest, APairLateInACallWaitsForItsOwnTurn) {
  const std::array models = {
      GenerateRandom({.seed = 1, .states = 40, .actions = 1, .support = 20})};
  internal::Context context;
  internal::Workspace workspace(models, {}, context);
  const internal::Problem problem = workspace.problem();
  context.Begin({.cancelled = [] { return false; }});
  const internal::TestKind kind = internal::TestKindOf({}, workspace.masses());
  StateId partner = 1;
  while (problem.graph.label(partner) != problem.graph.label(0)) ++partner;
  internal::AnytimeBound early(problem, kind, {0, partner});
  std::this_thread::sleep_for(internal::AnytimeBound::kDelay);
  internal::AnytimeBound late(problem, kind, {0, partner});
  late.TakeTurn(internal::NoGuide(), kind, {});
  EXPECT_EQ(late.upper(), 1);
  early.TakeTurn(internal::NoGuide(), kind, {});
  EXPECT_LT(early.upper(), 1);
}

}  // namespace
}  // namespace epsim::test
