// Where machine words cannot decide, and fractions must.
#include <gtest/gtest.h>

#include "tests/oracle/twins.h"

namespace epsim::test {
namespace {

// The search with and without the envelope, and refinement with and without its filters.
constexpr std::array<Tuning, 4> kEngines = {
    {{},
     {.envelope = false, .closed_forms = false, .hand_over = false},
     {.search = false},
     {.envelope = false, .search = false, .kernels = false, .sieve = false}}};

Rational Tiny(int base, int power) {
  return Rational::Parse("1/" + oracle::Int(pow(oracle::Int(base), power)).str());
}

// State 0 tosses one of the coins, each by an action of its own.
Model Tosses(const std::vector<Rational>& heads) {
  ModelBuilder builder;
  for (int i = 0; i < 3; ++i) builder.AddState();
  builder.AddInitial(0);
  builder.AddLabel(1, "heads");
  for (std::size_t i = 0; i < heads.size(); ++i) {
    builder.AddChoice(0, {"toss" + std::to_string(i), {{1, heads[i]}, {2, 1 - heads[i]}}});
  }
  return builder.Build();
}

void ExpectDistanceOfTosses(const Model& left, const Model& right, const Rational& distance) {
  for (const Tuning& tuning : kEngines) {
    const auto solver = [&] { return Solver(left, right, {.tuning = tuning}); };
    EXPECT_EQ(solver().Distance().upper, distance);
    EXPECT_EQ(solver().AllDistances().At(Left(0), Right(0)), distance);
    EXPECT_TRUE(solver().Check(distance).related());
    EXPECT_FALSE(solver().Check(distance - Tiny(10, 60)).related());
    EXPECT_EQ(Verify(solver().CertifyDistance(), left, right).reason, "");
  }
}

TEST(NearTieTest, OfTwoDeficitsWithUnrelatedDenominatorsTheGreaterCountsHoweverSlightly) {
  const Rational gap(1, 7);
  const Rational p(333'334, 1'000'003);
  const Rational q = Rational(1, 2) + Tiny(3, 50);
  for (const Rational& more : {Rational(0), Tiny(10, 30), Tiny(2, 70), Tiny(2, 60), Tiny(2, 31)}) {
    SCOPED_TRACE(more);
    ExpectDistanceOfTosses(Tosses({p, q}), Tosses({p + gap + more, q - gap}), gap + more);
    ExpectDistanceOfTosses(Tosses({p, q}), Tosses({p + gap, q - gap - more}), gap + more);
  }
}

TEST(NearTieTest, AProbabilityBelowTheUnitIsNotZero) {
  for (const Rational& tiny : {Tiny(2, 65), Tiny(10, 30)}) {
    ExpectDistanceOfTosses(Tosses({tiny}), Tosses({0}), tiny);
    ExpectDistanceOfTosses(Tosses({tiny}), Tosses({3 * tiny}), 2 * tiny);
    ExpectDistanceOfTosses(Tosses({tiny}), Tosses({1}), 1 - tiny);
  }
}

TEST(NearTieTest, EveryEngineAgreesWithTheOracleAtADeficitAndJustBelowIt) {
  std::uint64_t exact_flows = 0;
  for (const std::uint64_t seed : Seeds(24)) {
    SCOPED_TRACE(seed);
    const Twins twins = TwinsOf(
        NearTieSample(seed, {.states = 7, .most_choices = 1 + seed % 2, .full = seed % 4 < 2}),
        seed, true);
    const Relation relation = kWithDistance[seed % 3];
    const oracle::Table distances = Distances(twins.both, KindOf(relation));
    for (const Tuning& tuning : kEngines) {
      for (const Case& known : CasesOf(twins, relation, distances, 2)) {
        Solver solver(twins.left, twins.right, {.tuning = tuning});
        EXPECT_EQ(WrongTable(solver, twins, relation, distances, known.distance), "");
        EXPECT_EQ(WrongAnswer(solver, twins, known), "");
        exact_flows += solver.statistics().exact_flows;
        EXPECT_EQ(WrongEvidence(solver, twins, known), "");
      }
    }
  }
  EXPECT_GT(exact_flows, 0);
}

TEST(NearTieTest, TheAprioriRelationsToo) {
  for (const std::uint64_t seed : Seeds(20)) {
    const oracle::Automaton automaton = NearTieSample(seed, {.states = 12});
    Solver solver(ModelOf(automaton));
    const Relation relation = kAllRelations[3 + seed % 2];
    for (const oracle::Int& units : Thresholds(automaton, relation)) {
      const oracle::Pairs truth = Related(automaton, KindOf(relation), units);
      const RelatedPairs related = solver.AllRelated(ValueOf(automaton, units), {relation});
      for (const auto& [s, t] : AllPairs(automaton.size()))
        ASSERT_EQ(related.Contains(Left(s), Left(t)), truth(s, t)) << seed;
    }
  }
}

// The model starts with whole masses, so its unit suits none of the edits.
TEST(NearTieTest, EditsMayBringNewDenominators) {
  for (const std::uint64_t seed : Seeds(24)) {
    const SampleShape shape = {.full = seed % 2 == 0};
    oracle::Automaton truth = Sample(3 * seed, shape);
    Solver solver(ModelOf(truth), {.tuning = kEngines[seed / 2 % kEngines.size()]});
    const oracle::Int scale = NearTieSample(seed).one / truth.one;
    truth = Refined(truth, scale);
    Dice dice(seed);
    for (int round = 0; round < 8; ++round) {
      const oracle::Table distances = Distances(truth, KindOf(kWithDistance[seed % 3]));
      for (const auto& [s, t] : AllPairs(truth.size())) {
        if (s > 3) break;
        ASSERT_EQ(solver.Distance(About(s, t, kWithDistance[seed % 3])).upper,
                  ValueOf(truth, distances[s][t]))
            << seed << " " << round;
      }
      const StateId s = dice.Below(truth.size());
      if (truth.states[s].steps.empty()) continue;
      ShiftAwkwardly(dice, truth, truth.states[s].steps[0]);
      solver.ReplaceChoice(Left(s), 0, ChoiceOf(truth, truth.states[s].steps[0]));
    }
  }
}

TEST(NearTieTest, AModelWithUnrelatedDenominatorsShrinksToWithinItsProvenDistance) {
  std::size_t saved = 0;
  for (const std::uint64_t seed : Seeds(60)) {
    SCOPED_TRACE(seed);
    const Model model = ModelOf(NearTieSample(seed, {.states = 14, .full = seed % 2 == 0}));
    const std::array epsilons = {Rational(1, 106), Rational(1, 53), Rational(1, 10), Tiny(10, 30),
                                 Tiny(2, 31)};
    const Rational& epsilon = epsilons[seed % epsilons.size()];
    const Minimized result = Minimize(model, {.epsilon = epsilon, .certify = true});
    EXPECT_LE(result.distance, epsilon);
    EXPECT_EQ(Verify(result.certificate.value(), model, result.model).reason, "");
    EXPECT_TRUE(result.model.HasFullDistributions() || !model.HasFullDistributions());
    const DistanceTable table = Solver(model, result.model).AllDistances();
    for (StateId s = 0; s < model.state_count(); ++s)
      EXPECT_LE(table.At(Left(s), Right(result.state_map[s].value())), result.distance);
    saved += Minimize(model).model.state_count() - result.model.state_count();
  }
  EXPECT_GT(saved, 30);
}

}  // namespace
}  // namespace epsim::test
