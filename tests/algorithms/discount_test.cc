#include <gtest/gtest.h>

#include "tests/oracle/samples.h"

namespace epsim::test {
namespace {

using oracle::Int;

// e_1, ..., e_n for the last tolerance `epsilon`.
std::vector<Int> TolerancesOf(const oracle::Automaton& automaton, const Discount& discount,
                              Int epsilon) {
  std::vector<Int> tolerances;
  const Int rate = UnitsOf(automaton, discount.rate());
  while (tolerances.size() < *discount.depth()) {
    tolerances.insert(tolerances.begin(), epsilon);
    epsilon = discount.kind() == Discount::Kind::kLinear
                  ? std::min<Int>(automaton.one, epsilon + rate)
                  : automaton.one - (automaton.one - epsilon) * rate / automaton.one;
  }
  return tolerances;
}

// The formula holds exactly on one side, and fails on the other under the discount.
void ExpectDiscountedFormula(const oracle::Automaton& automaton, const Explanation& explanation,
                             StateId s, StateId t, const std::vector<Int>& tolerances) {
  if (!explanation.holds_in_first) std::swap(s, t);
  const std::string text = explanation.formula.ToString();
  ASSERT_LE(explanation.formula.depth(), tolerances.size());
  const auto by_depth = [&](std::size_t j) { return tolerances[tolerances.size() - 1 - j]; };
  EXPECT_TRUE(Satisfying(automaton, text, [](std::size_t) { return 0; }) >> s & 1U) << text;
  EXPECT_FALSE(Satisfying(automaton, text, by_depth) >> t & 1U) << text;
}

void ExpectOrderAgrees(Solver& solver, const oracle::Automaton& automaton, Relation relation,
                       const Discount& discount, const Int& units) {
  const std::vector<Int> tolerances = TolerancesOf(automaton, discount, units);
  const oracle::Pairs truth = RelatedAtOrder(automaton, KindOf(relation), tolerances);
  const Rational epsilon = ValueOf(automaton, units);
  const RelatedPairs related = solver.AllRelated(epsilon, {relation, {}, discount});
  for (const auto& [s, t] : AllPairs(automaton.size())) {
    const Question question = About(s, t, relation, discount);
    ASSERT_EQ(related.Contains(Left(s), Left(t)), truth(s, t));
    ASSERT_EQ(solver.Check(epsilon, question).related(), truth(s, t));
    const std::optional<Explanation> explanation = solver.Explain(epsilon, question);
    ASSERT_EQ(explanation.has_value(), !truth(s, t));
    if (explanation) ExpectDiscountedFormula(automaton, *explanation, s, t, tolerances);
  }
}

TEST(DiscountTest, RelationsAndTheirFormulasAgreeWithTheOracle) {
  for (const std::uint64_t seed : Seeds(32)) {
    SCOPED_TRACE(seed);
    const oracle::Automaton automaton = seed > 24 ? Timed(Sample(3 * seed), seed) : Sample(seed);
    Solver solver(ModelOf(automaton), {.tuning = kTunings[seed / 3 % kTunings.size()]});
    for (const Relation relation : kWithDistance) {
      for (const Discount& discount : {Discount::Linear(12), Discount::Linear(8, seed % 4),
                                       Discount::Exponential({3, 4}, 4)}) {
        ExpectOrderAgrees(solver, automaton, relation, discount, automaton.one / 24 * (seed % 4));
      }
    }
  }
}

TEST(DiscountTest, AnyListOfTolerancesAgreesWithTheOracle) {
  for (const std::uint64_t seed : Seeds(30)) {
    const oracle::Automaton automaton = Sample(seed);
    Dice dice(seed);
    std::vector<Int> units;
    std::vector<Rational> tolerances;
    while (units.size() < seed % 7) {
      tolerances.push_back(
          ValueOf(automaton, units.emplace_back(automaton.one / 24 * dice.Below(12))));
    }
    for (const Relation relation : kWithDistance) {
      const oracle::Pairs truth = RelatedAtOrder(automaton, KindOf(relation), units);
      const RelatedPairs related =
          Solver(ModelOf(automaton)).AllRelated(0, {relation, {}, Discount::List(tolerances)});
      for (const auto& [s, t] : AllPairs(automaton.size())) {
        ASSERT_EQ(related.Contains(Left(s), Left(t)), truth(s, t)) << seed;
      }
    }
  }
}

// By pair, the least m / 12 for which related(m) holds it.
template <class RelatedAt>
void ExpectLeastTwelfths(const oracle::Automaton& automaton, const Tuning& tuning,
                         Relation relation, const Discount& discount, RelatedAt related) {
  std::map<std::pair<StateId, StateId>, Rational> truth;
  for (int m = 12; m >= 0; --m) {
    const oracle::Pairs pairs = related(m);
    for (const auto& [s, t] : AllPairs(automaton.size())) {
      if (m == 12 || pairs(s, t)) truth[{s, t}] = Rational(m, 12);
    }
  }
  Solver solver(ModelOf(automaton), {.tuning = tuning});
  const Method method = {.delta = {1, 12}};
  const DistanceTable table = solver.AllDistances(1, {relation, {}, discount}, method);
  for (const auto& [pair, distance] : truth) {
    EXPECT_EQ(table.At(Left(pair.first), Left(pair.second)), distance);
    EXPECT_EQ(solver.Distance(About(pair.first, pair.second, relation, discount), method).upper,
              distance);
  }
}

TEST(DiscountTest, DistancesAgreeWithTheOracle) {
  const Discount exponential = Discount::Exponential({3, 4}, 3);
  for (const std::uint64_t seed : Seeds(18)) {
    SCOPED_TRACE(seed);
    const oracle::Automaton automaton = Sample(seed);
    const Tuning& tuning = kTunings[seed / 3 % kTunings.size()];
    for (const Relation relation : kWithDistance) {
      const auto at = [&](const Discount& discount, int m) {
        return RelatedAtOrder(automaton, KindOf(relation),
                              TolerancesOf(automaton, discount, automaton.one / 12 * m));
      };
      ExpectLeastTwelfths(automaton, tuning, relation, Discount::Linear(12),
                          [&](int m) { return at(Discount::Linear(12, 12 - m), m); });
      ExpectLeastTwelfths(automaton, tuning, relation, exponential,
                          [&](int m) { return at(exponential, m); });
    }
  }
}

TEST(DiscountTest, LevelsAtWhichNothingCanFailCostNothing) {
  const Model model = Parsed("s a -> x: 1/2\nt a -> x: 3/4\n");
  Solver solver(model);
  const Question question = About(*model.FindState("s"), *model.FindState("t"),
                                  Relation::kBisimulation, Discount::Linear(1'000'000'000'000));
  EXPECT_EQ(solver.Distance(question).upper, Rational(1, 4));
  EXPECT_LT(solver.statistics().pairs_visited, 20);
}

}  // namespace
}  // namespace epsim::test
