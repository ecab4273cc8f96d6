#include <gtest/gtest.h>

#include "tests/oracle/samples.h"

namespace epsim::test {
namespace {

void ExpectDistinguishes(const oracle::Automaton& automaton, Relation relation,
                         const Explanation& explanation, StateId s, StateId t) {
  if (!explanation.holds_in_first) std::swap(s, t);
  const std::string text = explanation.formula.ToString();
  const auto epsilon = [&](std::size_t) { return UnitsOf(automaton, explanation.epsilon); };
  EXPECT_TRUE(Satisfying(automaton, text, [](std::size_t) { return 0; }) >> s & 1U) << text;
  EXPECT_FALSE(Satisfying(automaton, text, epsilon) >> t & 1U) << text;

  if (relation == Relation::kAprioriSimulation || relation == Relation::kAprioriBisimulation) {
    EXPECT_EQ(text.find(','), std::string::npos) << text;
  }
  if (relation == Relation::kBisimulation || relation == Relation::kAprioriBisimulation) return;
  for (std::size_t at = text.find('!'); at != std::string::npos; at = text.find('!', at + 1)) {
    EXPECT_EQ(text[at + 1], '"') << text;
  }
}

void ExpectAllExplained(Solver& solver, const oracle::Automaton& automaton, Relation relation,
                        const oracle::Int& units) {
  const oracle::Pairs truth = Related(automaton, KindOf(relation), units);
  for (const auto& [s, t] : AllPairs(automaton.size())) {
    const auto explanation = solver.Explain(ValueOf(automaton, units), About(s, t, relation));
    ASSERT_EQ(explanation.has_value(), !truth(s, t));
    if (explanation) ExpectDistinguishes(automaton, relation, *explanation, s, t);
  }
}

TEST(ExplanationTest, EveryUnrelatedPairGetsAFormulaOfItsFragment) {
  for (const std::uint64_t seed : Seeds(24)) {
    SCOPED_TRACE(seed);
    const oracle::Automaton automaton = Sample(seed, {.states = 6 + seed % 4, .most_targets = 4});
    Solver solver(ModelOf(automaton), {.tuning = kTunings[seed / 3 % 3]});
    for (const Relation relation : kAllRelations) {
      for (const oracle::Int& units : Thresholds(automaton, relation)) {
        ExpectAllExplained(solver, automaton, relation, units);
      }
    }
  }
}

TEST(ExplanationTest, DelaysAreExplainedByRates) {
  for (const std::uint64_t seed : Seeds(16)) {
    SCOPED_TRACE(seed);
    const oracle::Automaton automaton = Timed(Sample(seed), seed);
    Solver solver(ModelOf(automaton), {.tuning = kTunings[seed / 3 % 3]});
    for (const Relation relation : kAllRelations) {
      for (const oracle::Int& units : Thresholds(automaton, relation)) {
        ExpectAllExplained(solver, automaton, relation, units);
      }
    }
  }
}

TEST(ExplanationTest, ADistanceIsExplainedJustBelowItself) {
  for (const std::uint64_t seed : Seeds(15)) {
    SCOPED_TRACE(seed);
    const oracle::Automaton automaton = Sample(seed, {.states = 12, .full = true});
    Solver solver(ModelOf(automaton));
    for (const Relation relation : kWithDistance) {
      for (const auto& [s, t] : AllPairs(automaton.size())) {
        const Rational distance = solver.Distance(About(s, t, relation)).upper;
        const auto explanation = solver.ExplainDistance(About(s, t, relation));
        ASSERT_EQ(explanation.has_value(), distance > 0);
        if (!explanation) continue;
        EXPECT_LT(explanation->epsilon, distance);
        ExpectDistinguishes(automaton, relation, *explanation, s, t);
      }
    }
  }
}

TEST(ExplanationTest, ThePathLeadsToTheMassesThatDiffer) {
  const std::string common = "init s\nlabel done: d\ns load -> r\n";
  const Model left = Parsed(common + "r send -> d: 9/10, r: 1/10\n");
  const Model right = Parsed(common + "r send -> d: 4/5, r: 1/5\n");
  const Explanation explanation = Solver(left, right).ExplainDistance().value();
  ASSERT_EQ(explanation.path.size(), 1);
  EXPECT_EQ(explanation.path[0].action, "load");
  EXPECT_EQ(explanation.path[0].reached.second, Right(*right.FindState("r")));
  const Difference& difference = explanation.difference;
  EXPECT_EQ(difference.name, "send");
  EXPECT_EQ(difference.states, std::vector{Left(*left.FindState("d"))});
  EXPECT_EQ(difference.mass, Rational(9, 10));
  EXPECT_EQ(difference.answered, Rational(4, 5));
}

TEST(SubsetSumTest, AgreesWithADynamicProgramAndGivesBackTheSubset) {
  for (const std::uint64_t seed : Seeds(150)) {
    Dice dice(seed);
    std::vector<std::uint64_t> weights(1 + dice.Below(8));
    std::set<std::uint64_t> sums = {0};
    for (std::uint64_t& weight : weights) {
      weight = 1 + dice.Below(30);
      for (const std::uint64_t sum : std::set(sums)) sums.insert(sum + weight);
    }
    const std::uint64_t target = 1 + dice.Below(*sums.rbegin());
    const Model model = GenerateSubsetSum(weights, target);
    const auto explanation = Solver(model).Explain(
        0, About(*model.FindState("s"), *model.FindState("t"), Relation::kAprioriSimulation));
    ASSERT_EQ(explanation.has_value(), sums.contains(target)) << seed;
    if (!explanation) continue;
    std::uint64_t total = 0;
    for (const State state : explanation->difference.states) {
      const std::string name = model.StateName(state.id);
      if (name != "x0") total += std::stoull(name.substr(name.find('=') + 1));
    }
    EXPECT_EQ(total, target) << seed;
  }
}

}  // namespace
}  // namespace epsim::test
