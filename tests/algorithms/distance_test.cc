#include <gtest/gtest.h>

#include <numeric>

#include "tests/oracle/samples.h"

namespace epsim::test {
namespace {

using Values = std::vector<std::vector<Rational>>;

Values TrueDistances(const oracle::Automaton& automaton, Relation relation) {
  Values values;
  for (const std::vector<oracle::Int>& row : Distances(automaton, KindOf(relation))) {
    values.emplace_back();
    for (const oracle::Int& units : row) values.back().push_back(ValueOf(automaton, units));
  }
  return values;
}

void ExpectFits(const Rational& value, const Rational& truth, const Method& method) {
  if (method.algorithm == Algorithm::kSteps) {
    const auto steps = static_cast<std::int64_t>(method.steps);
    std::int64_t m = 0;
    while (Rational(m, steps) < truth) ++m;
    EXPECT_EQ(value, Rational(m, steps));
  } else if (method.algorithm == Algorithm::kBisection) {
    EXPECT_TRUE(truth <= value && value <= truth + method.delta) << value << " for " << truth;
  } else {
    EXPECT_EQ(value, truth);
  }
}

void ExpectMethodAgrees(Solver solver, Relation relation, const Method& method,
                        const Values& truth) {
  SCOPED_TRACE(testing::Message() << "algorithm " << static_cast<int>(method.algorithm));
  const bool is_local = method.algorithm == Algorithm::kLocal;
  if (!is_local) {
    const DistanceTable table = solver.AllDistances(1, {relation}, method);
    for (const auto& [s, t] : AllPairs(truth.size())) {
      ExpectFits(table.At(Left(s), Left(t)).value(), truth[s][t], method);
    }
  }
  for (const auto& [s, t] : AllPairs(truth.size())) {
    if (!is_local && (s + 2 * t) % 11 != 0) continue;
    const Bounds bounds = solver.Distance(About(s, t, relation), method);
    ExpectFits(bounds.upper, truth[s][t], method);
    EXPECT_LE(bounds.lower, truth[s][t]);
  }
}

void ExpectAllAgree(const oracle::Automaton& automaton) {
  const Model model = ModelOf(automaton);
  for (const Relation relation : kWithDistance) {
    const Values truth = TrueDistances(automaton, relation);
    for (const Tuning& tuning : kTunings) {
      for (const Algorithm algorithm : {Algorithm::kLocal, Algorithm::kSweep, Algorithm::kExact,
                                        Algorithm::kSteps, Algorithm::kBisection}) {
        ExpectMethodAgrees(Solver(model, {.tuning = tuning}), relation, {algorithm, 16, {1, 1000}},
                           truth);
      }
    }
  }
}

TEST(DistanceTest, EveryAlgorithmUnderEverySwitchAgreesWithTheOracle) {
  for (const std::uint64_t seed : Seeds(30)) {
    SCOPED_TRACE(seed);
    ExpectAllAgree(Sample(seed, {.most_targets = 3 + seed % 4}));
  }
}

TEST(DistanceTest, DelaysAgreeWithTheirDiscreteEquivalent) {
  for (const std::uint64_t seed : Seeds(20)) {
    SCOPED_TRACE(seed);
    ExpectAllAgree(Timed(seed % 10 == 0 ? WideSample(seed) : Sample(seed), seed));
  }
}

TEST(DistanceTest, KeptNetworksAgreeWithTheOracle) {
  for (const std::uint64_t seed : Seeds(3)) {
    SCOPED_TRACE(seed);
    ExpectAllAgree(WideSample(seed));
  }
}

TEST(DistanceTest, AFreshSearchAgreesWithTheOracleOnLargerModels) {
  for (const std::uint64_t seed : Seeds(12)) {
    const oracle::Automaton automaton = Sample(seed, {.states = 20, .full = seed % 2 == 0});
    const Model model = ModelOf(automaton);
    for (const Relation relation : kWithDistance) {
      const Values truth = TrueDistances(automaton, relation);
      for (const auto& [s, t] : AllPairs(automaton.size())) {
        if ((s + 3 * t) % 7 != 0) continue;
        ASSERT_EQ(Solver(model).Distance(About(s, t, relation)).upper, truth[s][t]) << seed;
      }
    }
  }
}

TEST(DistanceTest, AGreatestDistanceLeavesOutJustThoseAboveIt) {
  for (const std::uint64_t seed : Seeds(20)) {
    const oracle::Automaton automaton = Sample(seed, {.states = 16});
    for (const Relation relation : kWithDistance) {
      const Values truth = TrueDistances(automaton, relation);
      const Rational greatest(static_cast<std::int64_t>(seed % 6), 24);
      const DistanceTable table = Solver(ModelOf(automaton)).AllDistances(greatest, {relation});
      const DistanceTable rounded =
          Solver(ModelOf(automaton)).AllDistances(greatest, {relation}, {Algorithm::kSteps, 7});
      std::map<Rational, std::uint64_t> histogram;
      for (const auto& [s, t] : AllPairs(automaton.size())) {
        const bool is_within = truth[s][t] <= greatest;
        ASSERT_EQ(table.At(Left(s), Left(t)),
                  is_within ? std::optional(truth[s][t]) : std::nullopt);
        ASSERT_EQ(rounded.At(Left(s), Left(t)) >= truth[s][t], is_within);
        if (is_within) ++histogram[truth[s][t]];
      }
      EXPECT_EQ(table.Histogram(), histogram);
      table.ForEach([&](State, State, const Rational& distance) { --histogram[distance]; });
      for (const auto& entry : histogram) EXPECT_EQ(entry.second, 0);
    }
  }
}

void ExpectRelationAgrees(Solver& solver, const oracle::Automaton& automaton, Relation relation,
                          const oracle::Int& units) {
  const oracle::Pairs truth = Related(automaton, KindOf(relation), units);
  const Rational epsilon = ValueOf(automaton, units);
  const RelatedPairs related = solver.AllRelated(epsilon, {relation});
  std::uint64_t count = 0;
  for (const auto& [s, t] : AllPairs(automaton.size())) {
    ASSERT_EQ(related.Contains(Left(s), Left(t)), truth(s, t)) << epsilon;
    ASSERT_EQ(solver.Check(epsilon, About(s, t, relation)).related(), truth(s, t)) << epsilon;
    count += truth(s, t) ? 1U : 0U;
  }
  EXPECT_EQ(related.size(), count);
}

TEST(RelationTest, AgreesWithTheOracleAtADistanceAndJustBelowIt) {
  for (const std::uint64_t seed : Seeds(60)) {
    const oracle::Automaton automaton = Sample(seed, {.states = 6 + seed % 7, .most_targets = 4});
    Solver solver(ModelOf(automaton), {.tuning = kTunings[seed / 3 % kTunings.size()]});
    for (const Relation relation : kAllRelations) {
      SCOPED_TRACE(testing::Message() << seed << ", relation " << static_cast<int>(relation));
      for (const oracle::Int& units : Thresholds(automaton, relation)) {
        ExpectRelationAgrees(solver, automaton, relation, units);
      }
    }
  }
}

TEST(RelationTest, OnMarkovChainsToo) {
  for (const std::uint64_t seed : Seeds(15)) {
    SCOPED_TRACE(seed);
    oracle::Automaton chain = Sample(seed, {.states = 12, .most_choices = 1, .full = true});
    for (oracle::Node& state : chain.states) state.steps.resize(1, {"a", {{0, chain.one}}});
    Solver solver(ModelOf(chain));
    for (const Relation relation : {Relation::kSimulation, Relation::kAprioriBisimulation}) {
      for (const oracle::Int& units : Thresholds(chain, relation)) {
        ExpectRelationAgrees(solver, chain, relation, units);
        EXPECT_TRUE(
            Verify(solver.Certify(ValueOf(chain, units), About(2, 7, relation)), ModelOf(chain))
                .valid);
      }
    }
  }
}

// Too large for the oracle: several tiles of the sieve, wide choices, and states with very many.
TEST(RelationTest, SiftingChangesNoSimulation) {
  for (const RandomOptions& options :
       {RandomOptions{.states = 150, .denominator = 4},
        {.states = 70, .choices = 1, .support = 7, .denominator = 10},
        {.states = 6, .actions = 1, .choices = 40, .denominator = 4}}) {
    const Model left = GenerateRandom(options);
    const Model right = AddNoise(left, {.amount = {1, 8}});
    for (const Rational& epsilon : {Rational(0), Rational(1, 8), Rational(3, 10)}) {
      const auto pairs = [&](bool sieve) {
        Solver solver(left, right,
                      {.tuning = {.envelope = false, .sieve = sieve, .block_relation = false}});
        std::set<StatePair> related;
        solver.AllRelated(epsilon, {Relation::kSimulation}).ForEach([&](State s, State t) {
          related.emplace(s, t);
        });
        EXPECT_EQ(solver.statistics().sieves, sieve ? 1 : 0);
        return related;
      };
      EXPECT_TRUE(pairs(true) == pairs(false)) << options.states << " " << epsilon;
    }
  }
}

TEST(RelationTest, AMissingActionCanCountAsOneOfNoMass) {
  for (const std::uint64_t seed : Seeds(20)) {
    oracle::Automaton automaton = Sample(seed);
    const Model model = ModelOf(automaton);
    for (oracle::Node& state : automaton.states) {
      for (const std::string& action : model.ActionNames()) {
        if (std::ranges::count(state.steps, action, &oracle::Step::action) == 0) {
          state.steps.push_back({action, {}});
        }
      }
    }
    const SolverOptions options = {{.missing = MissingAction::kZero}};
    const Values truth = TrueDistances(automaton, Relation::kBisimulation);
    ExpectMethodAgrees(Solver(model, options), Relation::kBisimulation, {}, truth);
  }
}

TEST(DistanceTest, IsAPseudometricThatIgnoresTheNumbersOfStates) {
  for (const std::uint64_t seed : Seeds(20)) {
    const oracle::Automaton automaton = Sample(seed);
    const auto renumbered = [&](std::size_t s) { return static_cast<StateId>((3 * s + seed) % 7); };
    oracle::Automaton copy = automaton;
    for (std::size_t s = 0; s < automaton.size(); ++s) {
      copy.states[renumbered(s)] = automaton.states[s];
      for (oracle::Step& step : copy.states[renumbered(s)].steps) {
        for (const auto& [target, mass] : std::exchange(step.masses, {}))
          step.masses[renumbered(target)] = mass;
      }
    }
    const DistanceTable table = Solver(ModelOf(automaton)).AllDistances();
    const DistanceTable other = Solver(ModelOf(copy)).AllDistances();
    const auto d = [&](StateId s, StateId t) { return table.At(Left(s), Left(t)).value(); };
    for (const auto& [s, t] : AllPairs(automaton.size())) {
      EXPECT_EQ(other.At(Left(renumbered(s)), Left(renumbered(t))), d(s, t));
      EXPECT_EQ(d(s, t), d(t, s));
      for (StateId u = 0; u < automaton.size(); ++u) EXPECT_LE(d(s, t), d(s, u) + d(u, t));
    }
  }
}

TEST(DistanceTest, WholeModelsStartAtRootsUnlessBothHaveOneInitialState) {
  const Model fair = Parsed("init h: 1/2, t: 1/2\nlabel heads: h\n");
  const Model bent = Parsed("init h: 5/8, t: 3/8\ninit h: 1/2, t: 1/2\nlabel heads: h\n");
  const Model sure = Parsed("init h\nlabel heads: h\n");
  EXPECT_EQ(Solver(fair, bent).Distance().upper, Rational(1, 8));
  EXPECT_EQ(Solver(fair, bent).Distance({Relation::kSimulation}).upper, 0);
  EXPECT_EQ(Solver(bent, fair).Distance({Relation::kSimulation}).upper, Rational(1, 8));
  EXPECT_EQ(Solver(sure, fair).Distance().upper, Rational(1, 2));
  EXPECT_EQ(Solver(sure, Parsed("init t\n")).Distance().upper, 1);
}

}  // namespace
}  // namespace epsim::test
