// What spares the Kantorovich distance most of its product: values of states, focus and old work.
#include <gtest/gtest.h>

#include "analysis/kantorovich/explorer.h"
#include "analysis/kantorovich/namesake_coupling.h"
#include "analysis/kantorovich/tighten.h"
#include "tests/oracle/kantorovich_answers.h"
#include "tests/oracle/samples.h"
#include "tests/oracle/twins.h"

namespace epsim::test {
namespace {

namespace k = internal::kantorovich;

// Runs stay for ever in one of two cycles, which may or may not be bisimilar, or slowly die out.
Model TwoCycles(Dice& dice) {
  const std::string back = dice.OneIn(4) ? ": 1/2\n" : "\n";
  const std::string other = dice.OneIn(3) ? "c: 1/2, d: 1/2" : "c: 1/3, d: 2/3";
  return Parsed(
      "state s a b c d\ninit s\nlabel goal: b d\ns -> a: 1/4, c: 3/4\na -> a: 1/2, b: 1/2\nb -> a" +
      back + "c -> " + other + "\nd -> c" + back);
}

struct SmallCase {
  explicit SmallCase(std::uint64_t seed) {
    Dice dice(seed);
    const SampleShape shape = {
        .states = 5, .most_choices = 1 + dice.Below(2), .most_targets = 2, .full = !dice.OneIn(4)};
    oracle::Automaton automaton = Sample(3 * seed, shape);
    for (oracle::Node& state : automaton.states) {
      if (seed % 2 == 0 && state.steps.empty())
        state.steps.push_back(SampleStep(dice, automaton, shape));
      for (oracle::Step& step : state.steps) step.action = seed % 2 == 0 ? "a" : step.action;
    }
    options = {kWithDistance[dice.Below(2)], dice.OneIn(2) ? 1 : Rational(1 + dice.Below(9), 10)};
    const bool has_delays = seed % 8 == 0;
    models = {ModelOf(has_delays ? Timed(automaton, seed) : automaton)};
    if (seed % 8 == 1 || seed % 8 == 2) {
      const Twins twins = TwinsOf(automaton, seed, false);
      models = {twins.left, twins.right};
    }
    if (seed % 8 == 4) models = {TwoCycles(dice)};
    if (seed % 8 == 6 && options.gamma < 1) {
      Solver editor(models[0]);
      editor.SetReward(Left(dice.Below(5)), "r", {1, 2});
      models = {editor.model(Side::kLeft)};
      options.observation.rewards = {"r"};
    }
    if (seed % 8 == 3) options.observation.missing = MissingAction::kZero;
    models.resize(2, models[0]);
    plain = has_delays ? WithoutDelays(models) : models;
  }

  std::vector<Model> models;
  std::vector<Model> plain;  // For the oracle.
  KantorovichOptions options;
};

internal::Pair ClassesOf(const k::Metric& metric, const StatePair& states) {
  return {metric.quotient().class_of[metric.models().IdOf(states.first)],
          metric.quotient().class_of[metric.models().IdOf(states.second)]};
}

TEST(StateBoundsTest, EncloseTheDistancesOfTheOracle) {
  std::array<std::size_t, 3> useful = {};
  for (const std::uint64_t seed : Seeds(320)) {
    const SmallCase sample(seed);
    const KantorovichAnswers truth(sample.plain[0], sample.plain[1], sample.options);
    internal::Context context;
    const k::Metric metric(sample.models, sample.options, truth.top, context);
    k::StateBounds bounds(metric, context);
    bounds.Afford(1'000'000);
    for (std::size_t i = 0; i < truth.pairs.size(); ++i) {
      const internal::Pair pair = ClassesOf(metric, truth.pairs[i]);
      if (pair.s == pair.t || metric.AreApart(pair)) continue;
      ASSERT_LE(metric.DistanceOf(bounds.Lower(pair)), truth.distances[i]) << seed;
      ASSERT_GE(metric.DistanceOf(bounds.Upper(pair)), truth.distances[i]) << seed;
      useful[0] += bounds.Lower(pair) > 0 ? 1U : 0U;
      useful[1] += bounds.Lower(pair) == metric.top_cost() ? 1U : 0U;
      useful[2] += bounds.Upper(pair) < metric.top_cost() ? 1U : 0U;
    }
  }
  for (const std::size_t count : useful) EXPECT_GT(count, 15);
}

TEST(ExplorerTest, WalksAloneCloseTheBoundsAroundTheDistance) {
  std::size_t closed = 0;
  for (const std::uint64_t seed : Seeds(60)) {
    const SmallCase sample(seed);
    const KantorovichAnswers truth(sample.plain[0], sample.plain[1], sample.options);
    internal::Context context;
    const k::Metric metric(sample.models, sample.options, truth.top, context);
    k::Product product(metric, context);
    product.AffordStateBounds(seed % 3 * 1'000'000);
    const std::size_t i = Dice(seed).Below(truth.pairs.size());
    const std::array roots = {product.FindOrAdd(ClassesOf(metric, truth.pairs[i]))};
    const internal::Cost gap = metric.top_cost() >> 16;
    for (int round = 0; round < 20; ++round) {
      k::Explorer(metric, product, gap, context).Walk(roots);
      ASSERT_LE(metric.DistanceOf(product.lower()[roots[0]]), truth.distances[i]) << seed;
      ASSERT_GE(metric.DistanceOf(product.upper()[roots[0]]), truth.distances[i]) << seed;
      Tighten(metric, product, std::int64_t{1} << 20, context);
    }
    closed += product.upper()[roots[0]] - product.lower()[roots[0]] <= gap ? 1U : 0U;
  }
  EXPECT_GE(closed, Seeds(58).size());
}

// A walk to a goal, on which a step may slip. `lanes` like choices differ in how far they go.
Model Track(StateId length, const Rational& slip, StateId lanes = 1) {
  ModelBuilder builder;
  for (StateId state = 0; state <= length; ++state) builder.AddState();
  for (StateId state = 0; state < length; ++state) {
    for (StateId lane = 1; lane <= lanes; ++lane)
      builder.AddChoice(
          state, {"", {{state - state % 3, slip}, {std::min(length, state + lane), 1 - slip}}});
    if (state % 7 == 6) builder.AddLabel(state, "mark");
  }
  builder.AddChoice(length, {"", {{length, 1}}});
  builder.AddLabel(length, "goal");
  builder.AddInitial(0);
  return builder.Build();
}

void ExpectOverlap(const Bounds& a, const Bounds& b) {
  EXPECT_FALSE(a.interruption || b.interruption);
  EXPECT_LE(std::max(a.lower, b.lower), std::min(a.upper, b.upper));
}

TEST(ExplorerTest, FocusGivesTheBoundsOfTheWholeProductFromFewerPairs) {
  const Model left = Track(150, {1, 10}, 3);
  const Model right = Track(150, {101, 1000}, 3);
  for (const Relation relation : kWithDistance) {
    KantorovichOptions options = {relation, {24, 25}, {1, 100'000}};
    KantorovichSolver focused(left, right, options);
    options.tuning = {.on_the_fly = false, .state_values = false};
    KantorovichSolver whole(left, right, options);
    ExpectOverlap(focused.Distance(), whole.Distance());
    EXPECT_GT(focused.statistics().focused_walks, 0);
    EXPECT_LT(focused.statistics().candidates, whole.statistics().candidates);
    EXPECT_EQ(Verify(focused.Certify(), left, right).reason, "");
  }
}

TEST(KantorovichShortcutTest, AQuestionNearTheStartSkipsTheQuotient) {
  KantorovichOptions options = {.gamma = {1, 2}};
  const Model left = Track(140'000, {1, 10});
  // Each has a second copy of its states, which the quotient would merge.
  KantorovichSolver far(ComposeChoice(std::array{left, left}),
                        ComposeChoice(std::array{Track(140'000, {1, 9}), Track(140'000, {1, 9})}),
                        options);
  ExpectOverlap(far.Distance(),
                KantorovichSolver(ComposeChoice(std::array{Track(100, {1, 10})}),
                                  ComposeChoice(std::array{Track(100, {1, 9})}), options)
                    .Distance());
  EXPECT_GE(far.statistics().classes, 4 * left.state_count());
  for (const bool relative : {false, true}) {
    options.relative = relative;
    EXPECT_EQ(KantorovichSolver(left, left, options).Distance().upper, 0);
  }
}

// The same graph, with a little of most choices' mass moved or dropped, and other exit rates.
Model Nudged(const Model& model, Dice& dice) {
  Solver editor(model);
  for (StateId state = 0; state < model.state_count(); ++state) {
    for (std::size_t index = 0; Choice choice : model.Choices(state)) {
      if (Distribution& masses = choice.distribution; !masses.empty() && !dice.OneIn(3)) {
        const Rational moved = masses[0].probability / (2 + dice.Below(50));
        masses[0].probability = masses[0].probability - moved;
        if (choice.exit_rate != 0 || !dice.OneIn(4))
          masses.push_back({masses.back().target, moved});
        choice.exit_rate = choice.exit_rate * Rational(19 + dice.Below(3), 20);
      }
      if (!model.RewardNames().empty() && dice.OneIn(6)) choice.rewards["r"] = {1, 4};
      editor.ReplaceChoice(Left(state), index++, choice);
    }
    if (model.ChoiceCount(state) > 0 && dice.OneIn(12)) editor.RemoveChoice(Left(state), 0);
    if (dice.OneIn(30)) editor.SetLabel(Left(state), "goal", true);
  }
  if (dice.OneIn(3))
    editor.SetInitial(Side::kLeft, std::array{Distribution{{0, {9, 10}}, {1, {1, 10}}}});
  return editor.model(Side::kLeft);
}

TEST(NamesakeCouplingTest, BoundsTheDistanceOfTheOracle) {
  std::size_t useful = 0;
  for (const std::uint64_t seed : Seeds(240)) {
    const SmallCase sample(seed);
    Dice dice(seed);
    const std::vector models = {sample.models[0], Nudged(sample.models[0], dice)};
    const std::vector<Model> plain = models[0].HasDelays() ? WithoutDelays(models) : models;
    const KantorovichAnswers truth(plain[0], plain[1], sample.options);
    internal::Context context;
    const auto bound_of = [&](const std::optional<StatePair>& states) {
      const double share = k::NamesakeShare(models, sample.options, states, context);
      useful += share > 0 && share < 1 ? 1U : 0U;
      return truth.top * Rational::FromDouble(share, NumberRule::kLiteral);
    };
    ASSERT_GE(bound_of({}), truth.of_models) << seed;
    for (std::size_t i = 0; i < truth.pairs.size(); ++i)
      ASSERT_GE(bound_of(truth.pairs[i]), truth.distances[i]) << seed;
  }
  EXPECT_GT(useful, 300);
}

TEST(NamesakeCouplingTest, AChoiceForAMissingActionEarnsNothing) {
  const std::array models = {Parsed("init s\ns a -> [r = 1]\n"), Parsed("init s\n")};
  const KantorovichOptions options = {
      .gamma = {1, 2}, .observation = {.rewards = {"r"}, .missing = MissingAction::kZero}};
  internal::Context context;
  EXPECT_GE(k::NamesakeShare(models, options, {}, context), 0.5);
}

TEST(NamesakeCouplingTest, ALongCycleUnderAFaintDiscountLeaksOnceInEachStep) {
  const auto ring = [](const Rational& back) {
    constexpr StateId kLength = 20'000;
    ModelBuilder builder;
    for (StateId state = 0; state < kLength; ++state) builder.AddState();
    for (StateId state = 0; state < kLength; ++state) {
      const Rational mass = state == 7 ? back : Rational(1, 2);
      builder.AddChoice(
          state,
          {"", {{(state + kLength - 1) % kLength, mass}, {(state + 1) % kLength, 1 - mass}}});
    }
    builder.AddInitial(0);
    return builder.Build();
  };
  internal::Context context;
  EXPECT_LT(k::NamesakeShare(std::array{ring({1, 2}), ring({500'001, 1'000'000})},
                             {.gamma = {999, 1000}}, {}, context),
            0.001);
}

TEST(NamesakeCouplingTest, AnInterruptedCallHasItsBoundAndCanProveIt) {
  const Model left = Track(20'000, {1, 10});
  const Model right = Track(20'000, {1'000'001, 10'000'000});
  KantorovichSolver solver(left, right);
  bool has_begun_quotient = false;
  const Bounds bounds = solver.Distance(
      {}, {.time = std::chrono::milliseconds(300),
           .progress = [&](const Progress& now) { has_begun_quotient |= now.phase == "quotient"; },
           .progress_interval = {},
           .cancelled = [&] { return has_begun_quotient; }});
  ASSERT_TRUE(bounds.interruption);
  EXPECT_EQ(solver.statistics().scout_probes, 1);
  EXPECT_TRUE(bounds.upper < Rational(1, 100) || !has_begun_quotient);
  const Certificate certificate = solver.Certify();
  EXPECT_LE(certificate.claim().value, bounds.upper);
  EXPECT_EQ(Verify(certificate, left, right).reason, "");
}

TEST(KantorovichShortcutTest, ASimulatedCycleIsAtExactlyZero) {
  const std::string cycle = "init s\nlabel x: u\ns -> s: 1/2, u: 1/2\nu -> s\n";
  KantorovichSolver solver(Parsed(cycle), Parsed(cycle + "s b -> u\n"),
                           {Relation::kSimulation, {9, 10}});
  EXPECT_EQ(solver.Distance().upper, 0);
  solver.SetLabel(Left(0), "x", false);
  EXPECT_EQ(solver.Distance().upper, 0);
  EXPECT_EQ(solver.statistics().restarts, 0);
}

TEST(KantorovichShortcutTest, ARelativeDeltaIsAShareOfTheLowerBound) {
  for (const std::uint64_t seed : Seeds(40)) {
    SmallCase sample(seed);
    sample.options.delta = {1, 100};
    sample.options.relative = true;
    const KantorovichAnswers truth(sample.plain[0], sample.plain[1], sample.options);
    KantorovichSolver solver(sample.models[0], sample.models[1], sample.options);
    for (std::size_t i = 0; i < truth.pairs.size(); ++i) {
      const Bounds bounds = solver.Distance(truth.pairs[i]);
      ASSERT_TRUE(bounds.lower <= truth.distances[i] && truth.distances[i] <= bounds.upper) << seed;
      ASSERT_EQ(bounds.interruption.has_value(), bounds.upper > bounds.lower * Rational(101, 100));
      ASSERT_TRUE(!bounds.interruption || truth.distances[i] < Rational::Parse("1e-12")) << seed;
    }
  }
}

void EditSlightly(KantorovichSolver& solver, Dice& dice, const Rational& amount) {
  const State state = {dice.OneIn(2) ? Side::kLeft : Side::kRight, dice.Below(5)};
  std::vector<Choice> choices = solver.Choices(state);
  if (choices.empty() || dice.OneIn(12)) return solver.SetLabel(state, "goal", dice.OneIn(2));
  if (dice.OneIn(12)) return solver.RemoveChoice(state, 0);
  if (dice.OneIn(12)) return solver.AddChoice(state, solver.Choices(state)[0]);
  Distribution& masses = choices[0].distribution;
  if (masses.empty()) return;
  const Rational moved = masses[0].probability * amount;
  masses[0].probability = masses[0].probability - moved;
  masses.push_back({dice.Below(5), moved});
  solver.ReplaceChoice(state, 0, choices[0]);
}

TEST(KantorovichShortcutTest, AnswersAfterEditsEncloseThoseOfTheOracle) {
  std::size_t kept = 0;
  for (const std::uint64_t seed : Seeds(60)) {
    SmallCase sample(seed);
    if (sample.models[0].HasDelays()) continue;
    sample.options.delta = {1, 10};
    sample.options.relative = seed % 5 == 0;
    KantorovichSolver solver(sample.models[0], sample.models[1], sample.options);
    solver.Distance();
    Dice dice(seed);
    for (int round = 0; round < 4; ++round) {
      EditSlightly(solver, dice, {1, dice.OneIn(4) ? 2 : 100});
      const std::array models = {solver.model(Side::kLeft), solver.model(Side::kRight)};
      const KantorovichAnswers truth(models[0], models[1], sample.options);
      const std::uint64_t restarts = solver.statistics().restarts;
      const Bounds bounds = solver.Distance();
      ASSERT_TRUE(bounds.lower <= truth.of_models && truth.of_models <= bounds.upper) << seed;
      kept += solver.statistics().restarts == restarts ? 1U : 0U;
      if (!sample.options.relative) {
        ASSERT_EQ(truth.WrongBounds(bounds, truth.of_models), "");
      }
    }
    const Rational upper = solver.Distance().upper;
    EXPECT_LE(solver.Certify().claim().value, upper) << seed;
    EXPECT_EQ(
        Verify(solver.Certify(), solver.model(Side::kLeft), solver.model(Side::kRight)).reason, "");
  }
  EXPECT_GT(kept, 50);
}

}  // namespace
}  // namespace epsim::test
