#include <gtest/gtest.h>

#include "tests/oracle/samples.h"

namespace epsim::test {
namespace {

// By the definition: over all sets of targets.
oracle::Int DeficitOverSets(const oracle::Step& mu, const oracle::Step& nu,
                            const oracle::Pairs& related) {
  const std::vector<std::pair<std::size_t, oracle::Int>> targets(mu.masses.begin(),
                                                                 mu.masses.end());
  oracle::Int worst = 0;
  for (std::size_t set = 0; set < std::size_t{1} << targets.size(); ++set) {
    oracle::Int excess = 0;
    oracle::States image = 0;
    for (std::size_t i = 0; i < targets.size(); ++i) {
      if ((set >> i & 1U) == 0) continue;
      excess += targets[i].second;
      image |= related.rows[targets[i].first];
    }
    for (const auto& [target, mass] : nu.masses) {
      if ((image >> target & 1U) != 0) excess -= mass;
    }
    worst = std::max(worst, excess);
  }
  return worst;
}

void ExpectRealSteps(const Model& model, const Explanation& why) {
  Position at = why.start;
  for (const PathStep& step : why.path) {
    for (const auto& [from, index, to] :
         {std::tuple(at.first, step.choices.first, step.reached.first),
          std::tuple(at.second, step.choices.second, step.reached.second)}) {
      const Choice choice = model.Choices(from->id).at(index.value());
      EXPECT_EQ(choice.action, step.action);
      EXPECT_EQ(std::ranges::count(choice.distribution, to->id, &Transition::target), 1);
    }
    at = step.reached;
  }
}

void ExpectEndsAtCause(const oracle::Automaton& automaton, Relation relation,
                       const oracle::Table& distances, const Explanation& why) {
  const auto distance_at = [&](const Position& at) {
    return distances[at.first->id][at.second->id];
  };
  const oracle::Int distance = distance_at(why.start);
  EXPECT_EQ(why.distance, ValueOf(automaton, distance));
  const Position end = why.path.empty() ? why.start : why.path.back().reached;
  const Difference& difference = why.difference;
  const oracle::Node& haver = automaton.states[(difference.in_first ? end.first : end.second)->id];
  const oracle::Node& lacker = automaton.states[(difference.in_first ? end.second : end.first)->id];
  if (difference.kind == Difference::Kind::kAction) {
    EXPECT_GT(std::ranges::count(haver.steps, difference.name, &oracle::Step::action), 0);
    EXPECT_EQ(std::ranges::count(lacker.steps, difference.name, &oracle::Step::action), 0);
  }
  if (difference.kind != Difference::Kind::kMass || distance == automaton.one) return;

  for (const PathStep& step : why.path) EXPECT_EQ(distance_at(step.reached), distance);
  const oracle::Pairs related = Related(automaton, KindOf(relation), distance);
  const auto [first, second] = difference.choices;
  const oracle::Step& choice = haver.steps.at((difference.in_first ? first : second).value());
  const oracle::Step& closest = lacker.steps.at((difference.in_first ? second : first).value());
  EXPECT_EQ(DeficitOverSets(choice, closest, related), distance);
  for (const oracle::Step& answer : lacker.steps) {
    if (answer.action != choice.action) continue;
    EXPECT_GE(DeficitOverSets(choice, answer, related), distance);
  }
  oracle::Int gap = 0;
  for (const State state : difference.states) gap += choice.masses.at(state.id);
  for (const State state : difference.answering) gap -= closest.masses.at(state.id);
  EXPECT_EQ(gap, distance);
}

TEST(CauseTest, ThePathEndsAtAStepThatMissesByTheDistance) {
  std::size_t long_paths = 0;
  for (const std::uint64_t seed : Seeds(14)) {
    SCOPED_TRACE(seed);
    const oracle::Automaton automaton = Sample(seed, {.states = 10, .full = seed % 2 == 0});
    const Model model = ModelOf(automaton);
    for (const Relation relation : {Relation::kBisimulation, Relation::kSimulation}) {
      const oracle::Table distances = Distances(automaton, KindOf(relation));
      Solver solver(model,
                    {.tuning = seed % 7 == 6 ? Tuning{.search = false} : kTunings[seed % 7]});
      for (const auto& [s, t] : AllPairs(automaton.size())) {
        const Question question = About(s, t, relation);
        const auto why = s < t ? solver.ExplainDistance(question) : solver.Explain(0, question);
        if (!why) continue;
        ExpectRealSteps(model, *why);
        ExpectEndsAtCause(automaton, relation, distances, *why);
        long_paths += why->path.empty() ? 0 : 1;
      }
    }
  }
  EXPECT_GT(long_paths, 50);
}

// The step to the cause is so light that a proof of the distance can do without it.
TEST(CauseTest, ThePathFollowsAStepThatTheWitnessLeavesOut) {
  const std::string common = "init s\nlabel ok: ok\nlabel no: no\ns a -> u: 1/10, ok: 9/10\n";
  const Model left = Parsed(common + "u b -> ok: 1/10, no: 9/10\n");
  const Model right = Parsed(common + "u b -> no: 1\n");
  for (const bool guided : {false, true}) {
    Solver solver(left, right, {.tuning = {.namesakes = guided, .shape = guided}});
    EXPECT_TRUE(solver.Check({1, 10}).related());
    const Explanation why = solver.ExplainDistance().value();
    EXPECT_EQ(why.distance, Rational(1, 10));
    EXPECT_EQ(why.path.size(), 1);
    EXPECT_EQ(why.difference.name, "b");
  }
}

TEST(CauseTest, ThePathGoesAllTheWayToAMissingAction) {
  for (const std::string mass : {"1", "1/10"}) {
    const std::string common = "init s\ns a -> m: " + mass + "\nm b -> e: 1/2\ne c -> e\n";
    const Model left = Parsed(common + "e d -> e\n");
    const Explanation why = Solver(left, Parsed(common)).ExplainDistance().value();
    ASSERT_EQ(why.path.size(), 2);
    EXPECT_EQ(why.path[1].reached.first, Left(*left.FindState("e")));
    EXPECT_EQ(why.difference.kind, Difference::Kind::kAction);
    EXPECT_EQ(why.difference.name, "d");
    EXPECT_EQ(why.difference.choices.first, 1);
  }
}

TEST(CauseTest, TheSecondSideOfTwoWaySimulationKeepsItsSide) {
  const Model left = Parsed("init s\ns a -> m\nm x -> m\nm b -> e: 1/2\n");
  const Model right = Parsed("init s\ns a -> m\nm b -> e: 3/4\nm x -> m\n");
  const Explanation why = Solver(left, right).ExplainDistance({Relation::kTwoWay}).value();
  EXPECT_FALSE(why.difference.in_first);
  EXPECT_EQ(why.difference.mass, Rational(3, 4));
  EXPECT_EQ(why.difference.choices.first, 1);
  EXPECT_EQ(why.difference.choices.second, 0);
}

TEST(CauseTest, AChoiceThatStandsInForAMissingActionHasNoIndex) {
  Solver solver(Parsed("init s\ns a -> s\ns b -> e: 1/4\n"), Parsed("init s\ns a -> s\n"),
                {.observation = {.missing = MissingAction::kZero}});
  for (const ChoicePair& choices :
       {solver.ExplainDistance()->difference.choices, solver.Diff().mismatches.at(0).choices}) {
    EXPECT_EQ(choices.first, 1);
    EXPECT_EQ(choices.second, std::nullopt);
  }
}

}  // namespace
}  // namespace epsim::test
