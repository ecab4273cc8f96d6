// What holds of distances in continuous time, beside their agreement with the oracle.
#include <gmock/gmock.h>

#include "epsim/kantorovich.h"
#include "tests/oracle/kantorovich_answers.h"
#include "tests/oracle/samples.h"

namespace epsim::test {
namespace {

using testing::HasSubstr;

Model TimedModel(std::uint64_t seed, std::size_t states = 7) {
  return ModelOf(Timed(Sample(seed, {.states = states, .full = true}), seed));
}

// With the exit rate of each state times its factor.
Model Hastened(const Model& model, const std::function<Rational()>& factor) {
  Solver editor(model);
  for (StateId s = 0; s < model.state_count(); ++s) {
    std::vector<Choice> choices = model.Choices(s);
    if (choices.empty() || choices.back().exit_rate == 0) continue;
    choices.back().exit_rate = choices.back().exit_rate * factor();
    editor.ReplaceChoice(Left(s), choices.size() - 1, choices.back());
  }
  return editor.model(Side::kLeft);
}

Model Noisy(const Model& model, Dice& dice) {
  return Hastened(model, [&] { return Rational(95 + dice.Below(6), 100); });
}

TEST(DelaysTest, DistancesObeyTheTriangleInequalityInEveryUnitOfTime) {
  for (const std::uint64_t seed : Seeds(18)) {
    const Model model = TimedModel(seed, 14);
    const Question question = {kWithDistance[seed % 3]};
    const DistanceTable table = Solver(model).AllDistances(1, question);
    const DistanceTable scaled =
        Solver(Hastened(model, [] { return Rational(3600, 7); })).AllDistances(1, question);
    const auto at = [&](StateId s, StateId t) { return table.At(Left(s), Left(t)).value(); };
    for (const auto& [s, t] : AllPairs(model.state_count())) {
      ASSERT_EQ(scaled.At(Left(s), Left(t)), at(s, t)) << seed;
      for (StateId u = 0; u < model.state_count(); ++u) ASSERT_LE(at(s, u), at(s, t) + at(t, u));
    }
  }
}

TEST(DelaysTest, TwoModelsHaveTheDistanceOfTheirDiscreteEquivalents) {
  for (const std::uint64_t seed : Seeds(45)) {
    Dice dice(seed);
    const Model left = TimedModel(seed, 20);
    const Model right = Noisy(left, dice);
    const std::vector<Model> discrete = WithoutDelays({left, right});
    const Question question = {kWithDistance[seed % 3]};
    Solver solver(left, right);
    const Rational distance = solver.Distance(question).upper;
    ASSERT_EQ(distance, Solver(discrete[0], discrete[1]).Distance(question).upper) << seed;
    ASSERT_LE(distance, Rational(1, 20));
    ASSERT_EQ(Verify(solver.CertifyDistance(question), left, right).reason, "") << seed;
  }
}

TEST(DelaysTest, EditsGiveTheAnswersOfAFreshSolver) {
  for (const std::uint64_t seed : Seeds(30)) {
    Dice dice(seed);
    // At first all exit rates may be equal, so that an edit brings thinning in.
    const Model model = seed % 3 == 0
                            ? Parsed("state a b c d e f g\ninit a\na => b: 2\nb => c: 2\n")
                            : TimedModel(seed);
    Solver solver(model, model, {{.uniformize = seed % 6 == 0 || seed % 6 == 2}});
    for (int round = 0; round < 12; ++round) {
      const State state = {dice.OneIn(2) ? Side::kLeft : Side::kRight, dice.Below(7)};
      const Choice delay = Delay({{dice.Below(7), Rational(1 + dice.Below(4), 2)}});
      const std::size_t count = solver.Choices(state).size();
      if (count == 0 || dice.OneIn(3)) {
        solver.AddChoice(state, delay);
      } else if (dice.OneIn(4)) {
        solver.RemoveChoice(state, dice.Below(count));
      } else {
        solver.ReplaceChoice(state, dice.Below(count), delay);
      }
      const Question question = {kWithDistance[seed / 3 % 3],
                                 StatePair(Left(dice.Below(7)), Right(dice.Below(7)))};
      Solver fresh(solver.model(Side::kLeft), solver.model(Side::kRight),
                   {{.uniformize = seed % 6 == 0 || seed % 6 == 2}});
      ASSERT_EQ(solver.Distance(question).upper, fresh.Distance(question).upper) << seed;
    }
  }
}

TEST(DelaysTest, TheKantorovichDistanceIsThatOfTheOracle) {
  for (const std::uint64_t seed : Seeds(18)) {
    Dice dice(seed);
    const Model left = TimedModel(seed, 4);
    const Model right = Hastened(left, [&] { return dice.OneIn(3) ? Rational(9, 10) : 1; });
    const std::vector<Model> discrete = WithoutDelays({left, right});
    const KantorovichOptions options = {kWithDistance[seed / 2 % 3],
                                        seed % 5 < 3 ? 1 : Rational(9, 10)};
    KantorovichAnswers answers(discrete[0], discrete[1], options);
    answers.may_be_too_fine = options.gamma == 1;
    KantorovichSolver solver(left, right, options);
    ASSERT_EQ(answers.WrongAnswers(solver), "") << seed;
  }
}

TEST(DelaysTest, ALeakBelowAWordsPrecisionStillPartsTheRuns) {
  const std::string rest = "\ninit s\nlabel g: f\nt => s: 1000\nf => f: 1\n";
  const Model safe = Parsed("s => t: 1000" + rest);
  const Model leaking = Parsed("s => t: 1000, f: 1e-16" + rest);
  for (const auto& [left, right] : {std::pair(safe, leaking), std::pair(leaking, safe)})
    EXPECT_EQ(KantorovichSolver(left, right).Distance().upper, 1);
}

TEST(DelaysTest, StatesEarnByTimeEvenIfNoDelayIsLeft) {
  const Model model =
      Parsed("init s\nlabel g: t\nreward c: s = 3\ns => t: 2\ns a -> t\nt a -> t\n");
  const std::string property = R"(R{"c"}max=? [F "g"])";
  const Observation unnamed = {.ignore_actions = true};
  EXPECT_EQ(Minimize(model, {.observation = unnamed, .property = property}).value.value().upper, 0);
}

TEST(DelaysTest, AMinimizedModelIsWithinItsDistance) {
  std::size_t saved = 0;
  for (const std::uint64_t seed : Seeds(40)) {
    const Model model = TimedModel(seed, 14);
    const Rational epsilon(static_cast<std::int64_t>(seed % 5), 16);
    const Minimized result = Minimize(model, {.epsilon = epsilon, .certify = true});
    ASSERT_LE(result.distance, epsilon);
    ASSERT_EQ(Verify(result.certificate.value(), model, result.model).reason, "") << seed;
    const std::vector<Model> discrete = WithoutDelays({model, result.model});
    Solver judge(discrete[0], discrete[1]);
    for (StateId s = 0; s < model.state_count(); ++s) {
      const Question question = {.states = StatePair(Left(s), Right(result.state_map[s].value()))};
      ASSERT_TRUE(judge.Check(result.distance, question).related()) << seed;
    }
    const std::size_t exact = Minimize(model).model.state_count();
    ASSERT_EQ(exact, Minimize(discrete[0]).model.state_count()) << seed;
    saved += exact - result.model.state_count();
  }
  EXPECT_GT(saved, 20);
}

TEST(DelaysTest, AProductIsNoFartherApartThanItsParts) {
  for (const std::uint64_t seed : Seeds(20)) {
    Dice dice(seed);
    const Model first = TimedModel(2 * seed, 5);
    const Model second = TimedModel(2 * seed + 100, 4);
    const Model other = Noisy(first, dice);
    EXPECT_LE(
        Solver(ComposeParallel(first, second), ComposeParallel(other, second)).Distance().upper,
        Solver(first, other).Distance().upper)
        << seed;
  }
}

TEST(DelaysTest, UniformizingLeavesLoopsUnseen) {
  const Model plain = Parsed("init s\nlabel down: d\ns => d: 1/100\nd => s: 50\n");
  const Model looping = Parsed("init s\nlabel down: d\ns => d: 1/50, s: 7\nd => s: 50\n");
  EXPECT_EQ(Solver(plain, looping).Distance().upper, Rational(701, 702));
  const Rational distance = Solver(plain, looping, {{.uniformize = true}}).Distance().upper;
  EXPECT_EQ(distance, Rational(1, 10'000));
  const std::vector<Model> uniform = Uniformize(std::array{plain, looping});
  EXPECT_EQ(uniform[1].MaxExitRate(), 100);
  // 1 - exp(-1/10), rounded up.
  EXPECT_EQ(TimeBound(uniform[0], uniform[1], distance, 10), Rational::Parse("0.095162582"));
  EXPECT_EQ(TimeBound(plain, Parsed("init s\ns go -> s\n"), distance, 10), std::nullopt);
}

TEST(DelaysTest, AnUnnamedChoiceLeavesNoTimeForADelay) {
  const Model racing = Parsed("init s\nlabel g: g\ns go -> s\ns => g: 3\n");
  const Model quick = Parsed("init s\nstate g\nlabel g: g\ns go -> s\n");
  EXPECT_EQ(Solver(racing, quick).Distance().upper, 1);
  EXPECT_EQ(Solver(racing, quick, {{.ignore_actions = true}}).Distance().upper, 0);
  EXPECT_FALSE(Parsed("init s\ns -> s\ns => g: 3\n").HasDelays());
}

TEST(DelaysTest, WhatMakesNoSenseIsRefused) {
  const Model chain = Parsed("init s\nreward r: s = 1\ns => s: 3\n");
  const Model automaton = Parsed("init s\ns => t: 3\nt go -> s\n");
  EXPECT_EQ(FaultOf([] { Delay({{0, -1}}); }), ErrorKind::kInvalidArgument);
  EXPECT_THAT([&] { Solver(chain, chain, {{.weak = true}}).Distance(); },
              testing::ThrowsMessage<Error>(HasSubstr("uniformiz")));
  EXPECT_TRUE(FaultOf([&] { Solver(automaton, chain, {{.uniformize = true}}).Distance(); }));
  EXPECT_TRUE(
      FaultOf([&] { Solver(chain, chain, {{.rewards = {"r"}, .uniformize = true}}).Distance(); }));
}

}  // namespace
}  // namespace epsim::test
