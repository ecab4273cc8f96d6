#include "core/partition/quotient.h"

#include <gtest/gtest.h>

#include "core/partition/envelope.h"
#include "core/partition/lumping.h"
#include "core/problem/union.h"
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

// Adds layers of states that no cycle leads to. Many copy an earlier state, perhaps one on a cycle.
oracle::Automaton WithAcyclicLayers(std::uint64_t seed) {
  const test::SampleShape shape = {.states = 5, .most_choices = 1 + seed % 6, .full = true};
  oracle::Automaton automaton = test::Sample(seed, shape);
  test::Dice dice(seed);
  for (std::size_t added = seed % 3 * 5; added > 0; --added) {
    oracle::Node node = automaton.states[dice.Below(automaton.size())];
    if (!node.steps.empty() && dice.OneIn(2)) {
      node.steps.push_back(node.steps[0]);
      if (dice.OneIn(2)) node.steps[0] = test::SampleStep(dice, automaton, shape);
    }
    automaton.states.push_back(node);
  }
  return automaton;
}

// Without the exact check, which would mend classes that are too coarse.
TEST(LumpingTest, FindsTheClassesOfTheOracle) {
  std::array<int, 2> by_peeling = {};
  for (const std::uint64_t seed : test::Seeds(120)) {
    const oracle::Automaton automaton = WithAcyclicLayers(seed);
    const std::array models = {test::ModelOf(automaton)};
    Context context;
    const Union observed(models, {}, Roots::kNever, context);
    ++by_peeling[Peel(observed.graph(), context).has_value() ? 1 : 0];
    const std::vector<StateId> classes =
        Lumping(observed.graph(), observed.masses(), context).Run();
    const oracle::Pairs related = oracle::Related(automaton, oracle::Kind::kBisimulation, 0);
    for (const auto& [s, t] : test::AllPairs(automaton.size())) {
      ASSERT_EQ(related(s, t), classes[s] == classes[t]) << seed;
    }
  }
  EXPECT_GE(std::ranges::min(by_peeling), 20);
}

TEST(LumpingTest, TellsStatesApartByTheirMassAlone) {
  const std::array models = {test::Parsed("s a -> s\nt a -> t: 1/2\n")};
  Context context;
  const Union observed(models, {}, Roots::kNever, context);
  EXPECT_EQ(Lumping(observed.graph(), observed.masses(), context).Run(),
            (std::vector<StateId>{0, 1}));
}

TEST(QuotientTest, TheCheckSeesMassThatTheFirstStateOfAClassLacks) {
  for (const char* more : {"x: 1/4, y: 1/2", "x: 1/4, y: 1/4, t: 1/4"}) {
    const std::array models = {
        test::Parsed(std::string("s a -> x: 1/4, y: 1/4\nt a -> ") + more + "\n")};
    Context context;
    Union observed(models, {}, Roots::kNever, context);
    std::vector<StateId> joined;
    for (const StateId state : observed.graph().states())
      joined.push_back(observed.graph().choices(state).empty() ? 1 : 0);
    EXPECT_EQ(
        CheckedQuotient(observed.graph(), observed.masses(), joined, context).graph.state_count(),
        3)
        << more;
  }
}

TEST(QuotientTest, TheCheckPartsAnyTwoClassesThatWereJoined) {
  for (const std::uint64_t seed : test::Seeds(40)) {
    const std::array models = {test::ModelOf(WithAcyclicLayers(seed))};
    Context context;
    Union observed(models, {}, Roots::kNever, context);
    const Quotient right = QuotientOf(observed.graph(), observed.masses(), context);
    for (const auto& [kept, lost] : test::AllPairs(right.graph.state_count())) {
      if (kept >= lost) continue;
      std::vector<StateId> joined = right.class_of;
      std::ranges::replace(joined, lost, kept);
      joined = InOrderOfFirstUse(joined, right.graph.state_count());
      ASSERT_EQ(CheckedQuotient(observed.graph(), observed.masses(), joined, context).class_of,
                right.class_of)
          << seed;
    }
  }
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
      const oracle::Pairs related = oracle::Related(automaton, oracle::Kind::kBisimulation, units);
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
