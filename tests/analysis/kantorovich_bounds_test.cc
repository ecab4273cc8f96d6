// The bounds of the Kantorovich distance, against the oracle.
#include <gtest/gtest.h>

#include "tests/oracle/kantorovich_answers.h"
#include "tests/oracle/observed.h"
#include "tests/oracle/tiny_mdps.h"
#include "tests/oracle/twins.h"

namespace epsim::test {
namespace {

constexpr std::array<Tuning, 7> kKantorovichTunings = {
    {{},
     {.quotient = false},
     {.closed_forms = false},
     {.flow_reuse = false},
     {.on_the_fly = false},
     {.state_values = false},
     {.policies = false, .exact_cycles = false}}};

// The seed's remainder by 3 picks the denominators of a sample, so these go by other digits.
KantorovichOptions KantorovichOptionsOf(std::uint64_t seed) {
  const std::array<Rational, 4> gammas = {1, Rational(9, 10), 1, Rational(1, 3)};
  return {.relation = kWithDistance[seed / 3 % 3], .gamma = gammas[seed % 4]};
}

std::string WrongKantorovich(const Model& left, const Model& right, KantorovichOptions options,
                             std::span<const Tuning> tunings = kKantorovichTunings,
                             bool has_tiny_masses = false) {
  KantorovichAnswers answers(left, right, options);
  answers.may_be_too_fine = has_tiny_masses && options.gamma == 1;
  for (std::size_t i = 0; i < tunings.size(); ++i) {
    options.tuning = tunings[i];
    KantorovichSolver solver(left, right, options);
    const std::string wrong = answers.WrongAnswers(solver);
    if (!wrong.empty()) return wrong + ", under tuning " + std::to_string(i);
  }
  return "";
}

// Sweeps alone take as long as a run stays in a cycle.
constexpr auto kWithPolicies = std::span(kKantorovichTunings).first<6>();

TEST(KantorovichTest, EnclosesTheDistanceOfAutomata) {
  for (const std::uint64_t seed : Seeds(36)) {
    const SampleShape shape = {.states = 4, .most_choices = 2, .full = seed % 5 < 2};
    const Twins twins = TwinsOf(Sample(seed, shape), seed, seed % 2 == 0);
    EXPECT_EQ(WrongKantorovich(twins.left, twins.right, KantorovichOptionsOf(seed),
                               kKantorovichTunings, seed % 3 != 0),
              "")
        << seed;
  }
}

TEST(KantorovichTest, EnclosesTheDistanceOfChainsAndOfWideChoices) {
  for (const std::uint64_t seed : Seeds(18)) {
    const Model left = GenerateRandom({.seed = seed,
                                       .states = 4,
                                       .actions = 1,
                                       .choices = seed % 5 == 0 ? 2U : 1U,
                                       .support = seed % 2 == 0 ? 2U : 3U});
    // With the finer one, the masses have no common denominator that fits a word.
    const Rational amount = Rational(1, 10) + (seed % 3 == 0 ? 0 : Rational::Parse("1e-20") / 7);
    const Model right = AddNoise(left, {seed, amount});
    EXPECT_EQ(WrongKantorovich(left, right, KantorovichOptionsOf(seed)), "") << seed;
  }
}

TEST(KantorovichTest, EnclosesTheDistanceWithRewardsRootsAndMissingActions) {
  for (const std::uint64_t seed : Seeds(27)) {
    TwoModels models = SampleTwoModels(seed);
    Dice dice(seed);
    for (PlainModel& side : models.sides) {
      for (PlainState& state : side.states) {
        if (dice.OneIn(3)) state.rewards["cost"] = Rational(dice.Below(7), 3) - 1;
      }
    }
    KantorovichOptions options = KantorovichOptionsOf(seed);
    if (seed % 4 == 2) options.gamma = {99, 100};
    if (options.gamma < 1) options.observation.rewards = {"cost"};
    if (dice.OneIn(2)) options.observation.missing = MissingAction::kZero;
    EXPECT_EQ(WrongKantorovich(models.sides[0].Build(), models.sides[1].Build(), options,
                               kKantorovichTunings, seed % 3 != 0),
              "")
        << seed;
  }
}

// With a delta that cannot be met, the bounds get as close as they can, and one unit that is
// rounded the wrong way shows.
TEST(KantorovichTest, IsSoundToTheLastBit) {
  for (const std::uint64_t seed : Seeds(36)) {
    const SampleShape shape = {.states = 3, .most_choices = 2};
    const Twins twins =
        TwinsOf(seed % 5 < 2 ? NearTieSample(seed, shape) : Sample(seed, shape), seed, false);
    KantorovichOptions options = KantorovichOptionsOf(seed);
    options.delta = Rational::Parse("1e-40");
    const KantorovichAnswers answers(twins.left, twins.right, options);
    const std::vector<Bounds> all =
        KantorovichSolver(twins.left, twins.right, options)
            .Distances(answers.pairs, {.time = std::chrono::minutes(1)});
    for (std::size_t i = 0; i < all.size(); ++i) {
      const auto& [lower, upper, interruption] = all[i];
      ASSERT_TRUE(lower <= answers.distances[i] && answers.distances[i] <= upper) << seed;
      ASSERT_EQ(interruption.has_value(), upper - lower > options.delta) << seed;
      ASSERT_TRUE(!interruption || interruption->kind() == ErrorKind::kTooLarge) << seed;
    }
  }
}

TEST(KantorovichTest, IsSoundToTheLastBitWithoutCycles) {
  for (const std::uint64_t seed : Seeds(60)) {
    Dice dice(seed);
    const auto model = [&] {
      const auto mass = [&] {
        const std::uint64_t parts = seed % 2 == 0 ? 21 : 1'000'000'007 + dice.Below(1000);
        return Rational(1 + dice.Below(parts / 4), parts).ToString();
      };
      const auto reward = [&] { return (Rational(dice.Below(15), 7) - 1).ToString(); };
      return Parsed("init s\nlabel ok: g\nreward r: s = " + reward() + "\ns -> g: " + mass() +
                    ", x: " + mass() + ", y: " + mass() + "\nx a -> g\ny b -> g\n");
    };
    KantorovichOptions options = KantorovichOptionsOf(seed);
    options.delta = Rational::Parse("1e-40");
    if (seed % 4 == 1) options.observation.rewards = {"r"};
    const Model left = model();
    const Model right = model();
    const KantorovichAnswers answers(left, right, options);
    const Bounds bounds = KantorovichSolver(left, right, options).Distance();
    EXPECT_TRUE(bounds.lower <= answers.of_models && answers.of_models <= bounds.upper) << seed;
    EXPECT_LT(bounds.upper - bounds.lower, Rational::Parse("1e-15") * answers.top) << seed;
  }
}

// Thirty ends with labels of their own have `each`, and one more has the rest.
Model Fan(const Rational& each) {
  std::string labels;
  std::string targets;
  for (int end = 0; end < 30; ++end) {
    labels += "label l" + std::to_string(end) + ": e" + std::to_string(end) + "\n";
    targets += "e" + std::to_string(end) + ": " + each.ToString() + ", ";
  }
  return Parsed("init s\n" + labels + "s -> " + targets + "rest: " + (1 - 30 * each).ToString() +
                "\n");
}

TEST(KantorovichTest, AllowsForTheRoundingOfEveryMass) {
  const Rational each = Rational(1, 100) + Rational::Parse("0.99e-18");
  for (const Rational& other : {Rational(1, 50), Rational(1, 200)}) {
    const Rational distance = 30 * std::max(each - other, other - each);
    const Bounds bounds =
        KantorovichSolver(Fan(each), Fan(other), {.delta = Rational::Parse("1e-40")}).Distance();
    EXPECT_TRUE(bounds.lower <= distance && distance <= bounds.upper) << other.ToString();
    EXPECT_LT(bounds.upper - bounds.lower, Rational::Parse("1e-14"));
  }
}

// It may wait for ever, or try for the goal until it ends there or in the trap.
Model Waiting(const Rational& goal, const Rational& trap, const std::string& wait) {
  return Parsed("init s\nlabel ok: g\n" + wait + "s try -> g: " + goal.ToString() + ", x: " +
                trap.ToString() + ", s: " + (1 - goal - trap).ToString() + "\ng -> g\nx -> x\n");
}

// The last has masses without a common denominator that fits a word.
constexpr std::array kWaysToWait = {"", "s wait -> s\n", "s wait -> t: 1/3, s: 2/3\nt wait -> s\n",
                                    "s wait -> t: 1/1000000007, u: 1/3, s: 2000000011/3000000021\n"
                                    "t a -> s: 1/998244353, t: 998244352/998244353\nt a -> s\n"
                                    "u b -> s: 500000004/1000000009, u: 500000005/1000000009\n"};

TEST(KantorovichTest, AChallengerGainsNothingByStayingForEver) {
  for (const std::string wait : kWaysToWait) {
    for (const Relation relation : kWithDistance) {
      for (const Rational& leak : {Rational(1, 10), Rational(1, 10'000)}) {
        EXPECT_EQ(WrongKantorovich(Waiting(leak, leak, wait), Waiting(leak, 2 * leak, wait),
                                   {relation}, kWithPolicies),
                  "")
            << wait << leak.ToString();
      }
    }
  }
}

TEST(KantorovichTest, FollowsRareLeaksToTheirEnd) {
  for (const char* const text : {"1e-5", "1e-8", "1e-9", "1e-13", "1e-18", "1e-30"}) {
    const Rational leak = Rational::Parse(text);
    for (const Relation relation : kWithDistance) {
      EXPECT_EQ(WrongKantorovich(Waiting(leak, 2 * leak, ""), Waiting(2 * leak, leak, ""),
                                 {relation}, kWithPolicies),
                "")
          << text;
    }
  }
}

TEST(KantorovichTest, ClosesAndIsCertifiedOnTinyMdpsWithEndComponents) {
  std::uint64_t exact_cycles = 0;
  for (const std::uint64_t seed : Seeds(240)) {
    const Model left = TinyMdp(seed);
    const Model right = TinyMdp(seed, /*changed=*/true);
    const KantorovichOptions options = {kWithDistance[seed / 4 % 2]};
    KantorovichSolver solver(left, right, options);
    const Bounds bounds = solver.Distance({}, {.time = std::chrono::minutes(1)});
    const KantorovichAnswers answers(left, right, options);
    ASSERT_EQ(answers.WrongBounds(bounds, answers.of_models), "") << seed;
    ASSERT_EQ(Verify(solver.Certify(), left, right).reason, "") << seed;
    exact_cycles += solver.statistics().exact_cycles;
  }
  EXPECT_GT(exact_cycles, 0);
}

TEST(KantorovichTest, SolvesACycleWithRewardsAndLostMassInFractions) {
  const auto model = [](const std::string& reward, const std::string& mass) {
    return Parsed("init s\ns a -> t [r = " + reward +
                  "]\ns a -> t: 1/3, s: 2/3 [r = 1/7]\nt -> s: " + mass + "\n");
  };
  const Model left = model("1", "1");
  const Model right = model("9/10", "999999999999/1000000000000");
  for (const Relation relation : kWithDistance) {
    const KantorovichOptions options = {relation, 1 - Rational(1, 1e12), 100, {.rewards = {"r"}}};
    KantorovichSolver solver(left, right, options);
    EXPECT_EQ(KantorovichAnswers(left, right, options).WrongAnswers(solver), "");
    EXPECT_EQ(Verify(solver.Certify(), left, right).reason, "");
    EXPECT_GT(solver.statistics().exact_cycles, 0);
  }
}

TEST(KantorovichTest, EndsWithSoundBoundsIfALeakIsTooRareToSee) {
  for (const char* const text : {"1e-13", "1e-18", "1e-30"}) {
    const Rational leak = Rational::Parse(text);
    const Bounds bounds =
        KantorovichSolver(Waiting(leak, 2 * leak, ""), Waiting(2 * leak, leak, ""),
                          {.tuning = {.exact_cycles = false}})
            .Distance({}, {.time = std::chrono::minutes(1)});
    EXPECT_TRUE(bounds.lower <= Rational(1, 3) && Rational(1, 3) <= bounds.upper) << text;
    EXPECT_EQ(bounds.interruption.value().kind(), ErrorKind::kTooLarge) << text;
  }
}

TEST(KantorovichTest, ASimulatedStateIsAtZeroFromAnotherClass) {
  for (const std::string wait : kWaysToWait) {
    const Model less = Waiting({1, 3}, {1, 7}, wait);
    const Model more = Waiting({1, 3}, {1, 7}, wait + "s try -> g\n");
    KantorovichSolver solver(less, more, {Relation::kSimulation});
    EXPECT_EQ(solver.Distance().upper, 0) << wait;
    EXPECT_GT(KantorovichSolver(more, less, {Relation::kSimulation}).Distance().lower, 0) << wait;
  }
}

}  // namespace
}  // namespace epsim::test
