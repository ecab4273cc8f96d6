#include "tests/oracle/combined.h"

#include <gtest/gtest.h>

#include "tests/oracle/samples.h"

namespace epsim::test {
namespace {

Rational FromOracle(const oracle::Fraction& value) { return Rational::Parse(value.str()); }

Question Mixing(Question question) {
  question.combined = true;
  return question;
}

// With one action, so that most states have something to mix.
oracle::Automaton SampleToMix(std::uint64_t seed, std::size_t states = 6) {
  const SampleShape shape = {.states = states, .full = seed % 2 == 0};
  oracle::Automaton automaton = seed % 5 == 4 ? NearTieSample(seed, shape) : Sample(seed, shape);
  for (oracle::Node& state : automaton.states) {
    state.steps.resize(std::min<std::size_t>(state.steps.size(), 3));
    for (oracle::Step& step : state.steps) step.action = seed % 7 == 6 ? step.action : "a";
  }
  return automaton;
}

constexpr std::array<Tuning, 6> kMixingTunings = {{{},
                                                   {.quotient = false, .envelope = false},
                                                   {.search = false},
                                                   {.kernels = false},
                                                   {.lone_sets = false},
                                                   {.kept_sets = false}}};

void ExpectMixingAgrees(const Model& model, Relation relation, const Tuning& tuning,
                        const oracle::Fractions& truth) {
  Solver solver(model, {.tuning = tuning});
  const Question all = Mixing({relation});
  const DistanceTable swept = solver.AllDistances(1, all);
  const DistanceTable iterated = solver.AllDistances(1, all, {Algorithm::kExact});
  const DistanceTable stepped = solver.AllDistances(1, all, {Algorithm::kSteps, 16});
  const Rational tie = FromOracle(truth[0][1]);
  const RelatedPairs related = solver.AllRelated(tie, all);
  for (const auto& [s, t] : AllPairs(truth.size())) {
    const Rational distance = FromOracle(truth[s][t]);
    const Question question = Mixing(About(s, t, relation));
    ASSERT_EQ(swept.At(Left(s), Left(t)), distance);
    ASSERT_EQ(iterated.At(Left(s), Left(t)), distance);
    const Rational rounded = stepped.At(Left(s), Left(t)).value();
    ASSERT_TRUE(distance <= rounded && rounded < distance + Rational(1, 16));
    ASSERT_TRUE(tie == 1 || related.Contains(Left(s), Left(t)) == (distance <= tie));
    const Bounds halved = solver.Distance(question, {Algorithm::kBisection, 1, {1, 64}});
    ASSERT_TRUE(halved.lower <= distance && distance <= halved.upper);
    ASSERT_EQ(solver.Distance(question).upper, distance);
  }
}

TEST(CombinedTest, EveryAlgorithmAgreesWithTheOracle) {
  int closer = 0;
  for (const std::uint64_t seed : Seeds(60)) {
    SCOPED_TRACE(seed);
    const oracle::Automaton automaton = SampleToMix(seed);
    const Model model = ModelOf(automaton);
    const Relation relation = kWithDistance[seed / 2 % 4 % 3];
    const oracle::Fractions truth = CombinedDistances(automaton, KindOf(relation));
    ExpectMixingAgrees(model, relation, {}, truth);
    ExpectMixingAgrees(model, relation, kMixingTunings[1 + seed % 5], truth);
    const DistanceTable plain = Solver(model).AllDistances(1, {relation});
    for (const auto& [s, t] : AllPairs(truth.size())) {
      ASSERT_LE(FromOracle(truth[s][t]), plain.At(Left(s), Left(t)));
      closer += FromOracle(truth[s][t]) < plain.At(Left(s), Left(t)) ? 1 : 0;
    }
  }
  EXPECT_GT(closer, 30);
}

TEST(CombinedTest, DelaysAreThinnedBesideMixtures) {
  for (const std::uint64_t seed : Seeds(9)) {
    SCOPED_TRACE(seed);
    const oracle::Automaton automaton = Timed(SampleToMix(5 * seed, 5), 2 * seed + 1);
    const Relation relation = kWithDistance[seed % 3];
    ExpectMixingAgrees(ModelOf(automaton), relation, {},
                       CombinedDistances(automaton, KindOf(relation)));
  }
}

// Too large for the oracle, but here the envelope and the kernels have work.
TEST(CombinedTest, FiltersChangeNoDistanceAndTheTriangleInequalityHolds) {
  for (const std::uint64_t seed : Seeds(10)) {
    SCOPED_TRACE(seed);
    const Model model = ModelOf(SampleToMix(seed, 20));
    Solver plain(model, {.tuning = {.envelope = false, .kernels = false, .lone_sets = false}});
    const DistanceTable truth = plain.AllDistances(1, Mixing({}));
    const auto at = [&](StateId s, StateId t) { return truth.At(Left(s), Left(t)).value(); };
    for (const auto& [s, t] : AllPairs(20)) {
      ASSERT_LE(at(s, t), at(s, (s + t) % 20) + at((s + t) % 20, t));
      if ((s + 3 * t) % 41 != 1 || at(s, t) == 1) continue;
      Solver solver(model);
      ASSERT_TRUE(solver.AllRelated(at(s, t), Mixing({})).Contains(Left(s), Left(t)));
      ASSERT_EQ(solver.Distance(Mixing(About(s, t))).upper, at(s, t));
    }
  }
}

TEST(CombinedTest, TheDiscountedRelationAgreesWithTheOracle) {
  for (const std::uint64_t seed : Seeds(12)) {
    const oracle::Automaton automaton = SampleToMix(seed);
    const Relation relation = kWithDistance[seed % 3];
    const oracle::Fraction unit = oracle::Fraction(1) / 24;
    const oracle::Pairs truth =
        CombinedAtOrder(automaton, KindOf(relation), {9 * unit, 6 * unit, 3 * unit});
    const RelatedPairs related =
        Solver(ModelOf(automaton))
            .AllRelated({3, 24}, Mixing({relation, {}, Discount::Linear(8, 3)}));
    for (const auto& [s, t] : AllPairs(automaton.size()))
      ASSERT_EQ(related.Contains(Left(s), Left(t)), truth(s, t)) << seed;
  }
}

Choice Blend(const Choice& first, const Choice& second, const Rational& weight) {
  Choice blend = {first.action};
  for (const auto& [target, p] : first.distribution)
    blend.distribution.push_back({target, weight * p});
  for (const auto& [target, p] : second.distribution)
    blend.distribution.push_back({target, (1 - weight) * p});
  return blend;
}

// The right model gets a mixture of the first and the last choice of each state.
void AddMixtures(Solver& solver, const Model& model) {
  for (StateId state = 0; state < model.state_count(); ++state) {
    const std::vector<Choice> choices = model.Choices(state);
    if (!choices.empty() && choices.front().action == choices.back().action)
      solver.AddChoice(Right(state), Blend(choices.front(), choices.back(), {1 + state % 3, 7}));
  }
}

TEST(CombinedTest, AddingMixturesChangesNothing) {
  for (const std::uint64_t seed : Seeds(12)) {
    const Model model = ModelOf(SampleToMix(seed));
    Solver solver(model, model);
    const auto distances = [&] {
      std::vector<Rational> all;
      for (const auto& [s, t] : AllPairs(model.state_count()))
        all.push_back(solver.Distance(Mixing({.states = StatePair(Left(s), Right(t))})).upper);
      return all;
    };
    const std::vector<Rational> before = distances();
    AddMixtures(solver, model);
    ASSERT_EQ(distances(), before) << seed;
  }
}

TEST(CombinedTest, AnEditCanGiveAChainSomethingToMix) {
  Solver solver(Parsed("init s\nlabel up: u\ns -> u: 1/2, d: 1/2"),
                Parsed("state s u d\ninit s\nlabel up: u\ns -> u: 3/4, d: 1/4"));
  const Question question = Mixing({Relation::kSimulation});
  EXPECT_EQ(solver.Distance(question).upper, Rational(1, 4));
  solver.AddChoice(Right(0), {"", {{2, 1}}});
  EXPECT_EQ(solver.Distance(question).upper, 0);
  EXPECT_GT(solver.statistics().linear_programs, 0);
  EXPECT_EQ(solver.Distance({Relation::kSimulation}).upper, Rational(1, 4));
  EXPECT_EQ(FaultOf([&] { solver.Check(0, Mixing({Relation::kAprioriSimulation})); }),
            ErrorKind::kInvalidArgument);
}

TEST(CombinedTest, EachSwitchSilencesItsCounter) {
  const auto work = [](const Tuning& tuning) {
    Solver solver(ModelOf(SampleToMix(0, 16)), {.tuning = tuning});
    solver.AllDistances(1, Mixing({}));
    return solver.statistics();
  };
  EXPECT_GT(work({}).lone_sets, 0);
  EXPECT_GT(work({}).kept_sets, 0);
  EXPECT_EQ(work({.lone_sets = false}).lone_sets, 0);
  EXPECT_EQ(work({.kept_sets = false}).kept_sets, 0);
}

TEST(CombinedTest, MinimizingMergesJustTheStatesAtDistanceZeroAndDropsEveryMixture) {
  for (const std::uint64_t seed : Seeds(24)) {
    SCOPED_TRACE(seed);
    const oracle::Automaton automaton = SampleToMix(seed);
    const Model model = ModelOf(automaton);
    const oracle::Pairs equal =
        CombinedAtOrder(automaton, oracle::Kind::kBisimulation, std::vector<oracle::Fraction>(8));
    Solver editor(model, model);
    AddMixtures(editor, model);
    const Model padded = editor.model(Side::kRight);
    const Minimized small = Minimize(padded, {.combined = true});
    for (const auto& [s, t] : AllPairs(automaton.size()))
      ASSERT_EQ(small.state_map[s] == small.state_map[t], equal(s, t));
    EXPECT_EQ(small.model.choice_count(), Minimize(model, {.combined = true}).model.choice_count());
    EXPECT_LE(small.model.choice_count(), Minimize(model).model.choice_count());
    EXPECT_EQ(Solver(padded, small.model).Distance(Mixing({})).upper, 0);

    const Minimized smaller = Minimize(padded, {.epsilon = {1, 8}, .combined = true});
    EXPECT_LE(smaller.distance, Rational(1, 8));
    EXPECT_LE(Solver(padded, smaller.model).Distance(Mixing({})).upper, smaller.distance);
  }
}

}  // namespace
}  // namespace epsim::test
