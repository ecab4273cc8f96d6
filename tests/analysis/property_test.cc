#include <gmock/gmock.h>

#include <cmath>

#include "tests/oracle/values.h"

namespace epsim::test {
namespace {

using PropertyForm = SampleProperty::Form;

void ExpectEncloses(const ValueBounds& bounds, const ExactValue& exact) {
  EXPECT_TRUE(!exact || (bounds.lower && *bounds.lower <= *exact))
      << bounds.lower.value_or(-1) << " " << exact.value_or(-1);
  EXPECT_TRUE(!bounds.upper || (exact && *exact <= *bounds.upper))
      << bounds.upper.value_or(-1) << " " << exact.value_or(-1);
}

void ExpectClose(const ValueBounds& bounds, const ExactValue& exact) {
  ExpectEncloses(bounds, exact);
  ASSERT_EQ(bounds.lower.has_value(), bounds.upper.has_value());
  const double size = std::abs(exact.value_or(0).ToDouble());
  EXPECT_LE((bounds.upper.value_or(0) - bounds.lower.value_or(0)).ToDouble(), 1e-6 * size + 1e-11);
}

RewardSampleShape ShapeFor(std::uint64_t seed, SampleProperty property, RewardSampleShape shape) {
  shape.has_negative_rewards = property.form == PropertyForm::kDiscounted && seed % 2 == 0;
  return shape;
}

// Calls check(seed, property).
template <class Check>
void ForEachSampleProperty(std::uint64_t seeds, Check check) {
  for (const std::uint64_t seed : Seeds(seeds)) {
    for (const SampleProperty property : SampleProperties()) {
      SCOPED_TRACE(std::to_string(seed) + ": " + property.Text());
      check(seed, property);
    }
  }
}

TEST(PropertyTest, BoundsCloselyEncloseTheValuesOfBothModels) {
  std::array<int, 2> rewards = {};  // Infinite ones, and positive finite ones.
  ForEachSampleProperty(24, [&](std::uint64_t seed, SampleProperty property) {
    const Model first = RewardSample(seed, ShapeFor(seed, property, {}));
    const Model second = RewardSample(seed, ShapeFor(seed, property, {.variant = 1}));
    const PropertyChange change =
        Solver(first, second).SummarizeDiff({.property = property.Text()}).change.value();
    const ExactValue exact = BestValue(first, property);
    ExpectClose(change.first, exact);
    ExpectClose(change.second, BestValue(second, property));
    EXPECT_EQ(change.total_effect.has_value(), change.first.lower && change.second.lower);
    if (property.form == PropertyForm::kReward && exact != 0) ++rewards[exact ? 1 : 0];
  });
  EXPECT_GT(std::ranges::min(rewards), 5);
}

TEST(PropertyTest, ALoopThatEarnsNothingIsNoWayToTheTarget) {
  const Model model = Parsed(
      "init a\nlabel goal: g\na -> b\nb -> a: 1/2, b: 1/2\nb -> g [r = 7]\na -> a [r = 1]\ng -> "
      "g\n");
  ExpectClose(Minimize(model, {.property = R"(Rmin=? [F "goal"])"}).value.value(), 7);
  ExpectClose(Minimize(model, {.property = R"(Rmax=? [F "goal"])"}).value.value(), std::nullopt);
}

TEST(PropertyTest, CyclesThatAreRarelyLeftGetCloseBoundsAndWholeEffects) {
  const auto waiting = [](const std::string& leave, const std::string& stay) {
    return Parsed("init a\nlabel goal: g\nreward r: a = 1\na -> b\nb -> a: " + stay +
                  ", g: " + leave + "\ng -> g\n");
  };
  const PropertyChange change =
      Solver(waiting("0.00000001", "0.99999999"), waiting("0.00000002", "0.99999998"))
          .SummarizeDiff({.property = R"(R=? [F "goal"])"})
          .change.value();
  ExpectClose(change.first, 100'000'000);
  EXPECT_NEAR(change.total_effect.value(), -5e7, 50);
}

TEST(PropertyTest, InChainsTheEffectsAddUpToTheChange) {
  int changed = 0;
  ForEachSampleProperty(60, [&](std::uint64_t seed, SampleProperty property) {
    RewardSampleShape shape =
        ShapeFor(seed, property, {.is_chain = true, .has_names = property.is_greatest});
    const Model first = RewardSample(seed, shape);
    shape.variant = 1;
    const Model second = RewardSample(seed, shape);
    ASSERT_EQ(first.VariableNames().size(), shape.has_names ? 1 : 0);
    const ExactValue before = BestValue(first, property);
    const ExactValue after = BestValue(second, property);
    if (!before || !after) return;
    const DiffSummary summary = Solver(first, second).SummarizeDiff({.property = property.Text()});
    std::array<double, 2> sums = {};
    for (const Mismatch& mismatch : summary.places.mismatches) sums[0] += mismatch.effect.value();
    for (const MismatchGroup& group : summary.groups) sums[1] += group.effect.value();
    for (const double sum : sums) EXPECT_NEAR(sum, (*after - *before).ToDouble(), 1e-7);
    changed += before != after ? 1 : 0;
  });
  EXPECT_GT(changed, 200);
}

TEST(PropertyTest, ADifferenceThatCannotMatterHasNoEffectAndComesLast) {
  const auto model = [](const std::string& logged, const std::string& sent) {
    return Parsed("init s\nlabel lost: x\nlabel kept: k\ns -> log: 0.9, send: 0.1\nlog -> " +
                  logged + "\nsend -> " + sent + "\nx -> x\nk -> k\nd -> d\n");
  };
  Solver solver(model("k: 0.5, d: 0.5", "x: 0.01, d: 0.99"),
                model("k: 0.1, d: 0.9", "x: 0.02, d: 0.98"),
                {.observation = {.labels = std::vector<std::string>{"kept"}}});
  const std::vector<Mismatch> found = solver.Diff({.property = R"(P=? [F "lost"])"}).mismatches;
  ASSERT_EQ(found.size(), 2);
  EXPECT_NEAR(found[0].effect.value(), 0.001, 1e-12);
  EXPECT_EQ(found[1].effect, 0);
  EXPECT_EQ(solver.Diff({.epsilon = {1, 100}, .property = R"(P=? [F "lost"])"}).count, 1);
}

TEST(PropertyTest, ShrunkModelsKeepTheirValueWithinTheWidth) {
  std::size_t merged = 0;
  ForEachSampleProperty(24, [&](std::uint64_t seed, SampleProperty property) {
    const Model model = RewardSample(seed, ShapeFor(seed, property, {.is_chain = seed % 7 == 0}));
    const ExactValue exact = BestValue(model, property);
    const Minimized settled = Minimize(model, {.property = property.Text()});
    const ReachWidth width = {{1, 3}, seed % 2 == 0};
    const Minimized small = Minimize(model, {.within = width, .property = property.Text()});
    for (const Minimized& result : {settled, small}) {
      ExpectEncloses(result.value.value(), exact);
      ExpectEncloses(result.value.value(), BestValue(result.model, property));
    }
    merged += settled.model.state_count() - small.model.state_count();
    if (!model.HasFullDistributions()) return;
    ExpectClose(settled.value.value(), exact);
    const ValueBounds bounds = small.value.value();
    const double unit = width.relative ? std::abs(exact.value_or(0).ToDouble()) : 1;
    EXPECT_LE((bounds.upper.value_or(0) - bounds.lower.value_or(0)).ToDouble(), unit / 3 + 1e-11);
  });
  EXPECT_GT(merged, 30);
}

TEST(PropertyTest, TheSchedulerLosesNoMoreThanItsBound) {
  int losing = 0;
  for (const std::uint64_t seed : Seeds(60)) {
    SCOPED_TRACE(seed);
    const SampleProperty property = {PropertyForm::kDiscounted, seed % 3 != 0};
    const Model model = RewardSample(seed, ShapeFor(seed, property, {}));
    const Minimized small = Minimize(model, {.observation = {.ignore_actions = true},
                                             .within = ReachWidth{30},
                                             .property = property.Text()});
    std::vector<std::size_t> picks;
    picks.reserve(small.scheduler.size());
    for (const std::optional<std::uint32_t>& pick : small.scheduler)
      picks.push_back(pick.value_or(0));
    const std::vector<ExactValue> best = BestValues(model, property);
    const std::vector<ExactValue> achieved = ValuesUnder(model, property, picks);
    Rational loss;
    for (std::size_t s = 0; s < best.size(); ++s)
      loss = std::max(
          {loss, best[s].value() - achieved[s].value(), achieved[s].value() - best[s].value()});
    EXPECT_LE(loss, small.loss.value());
    EXPECT_LE(small.loss.value() - loss, Rational(1, 1e6));
    losing += loss > 0 ? 1 : 0;
  }
  EXPECT_GT(losing, 5);
}

TEST(PropertyTest, EveryReachableStateGetsAChoice) {
  const Model model = Parsed(
      "init s\ns go -> s: 1/2, t: 1/2 [r = 1]\nt go -> u [r = 1]\nu bad -> u [r = -100]\n"
      "u good -> u [r = 1]\nv go -> v\n");
  const Minimized small = Minimize(
      model,
      {.reachable_only = true, .within = ReachWidth{1}, .property = "Rmax=? [Cdiscount=0.9]"});
  EXPECT_THAT(small.scheduler, testing::ElementsAre(0, 0, 1, std::nullopt));
}

TEST(PropertyTest, AShrunkModelKeepsWhatItsPropertyNeeds) {
  const Model outweighed = Parsed("init s\nlabel g: g\ns a -> g: 4/5\ns a -> g: 3/5\n");
  ExpectClose(Minimize(outweighed, {.property = R"(Pmin=? [F "g"])"}).value.value(),
              Rational(3, 5));
  const Model failing =
      Parsed("init s\nlabel ok: g\nlabel fail: f\ns -> g: 1/2, x: 1/2\nx -> f\nf -> f\ng -> g\n");
  EXPECT_THAT(Minimize(failing, {.property = R"(P=? [!"fail" U "ok"])"}).model.LabelNames(),
              testing::IsSupersetOf({"fail", "ok"}));
}

TEST(PropertyTest, TheEffectGoesToAMendedDeadEndAndToARenamedAction) {
  const std::string ways = "init s\nlabel g: g\ns slow -> g [r = 10]\ns fast -> t [r = 1]\n";
  const DiffSummary mended = Solver(Parsed(ways + "t a -> t\n"), Parsed(ways + "t a -> g\n"))
                                 .SummarizeDiff({.property = R"(Rmin=? [F "g"])"});
  EXPECT_NEAR(mended.groups.at(0).effect.value(), -9, 1e-6);
  const DiffSummary renamed = Solver(Parsed("init s\nlabel g: g\ns a -> g: 0.5, x: 0.5\n"),
                                     Parsed("init s\nlabel g: g\ns b -> g: 0.9, x: 0.1\n"),
                                     {.observation = {.missing = MissingAction::kZero}})
                                  .SummarizeDiff({.property = R"(P=? [F "g"])"});
  EXPECT_NEAR(renamed.change.value().total_effect.value(), 0.4, 1e-9);
}

TEST(PropertyTest, WhatItCannotTakeIsRefusedByName) {
  const Model model =
      Parsed("init a\nlabel goal: g\nreward r: a = -1\nreward s: a = 1\na -> g\na -> a\ng -> g\n");
  const std::vector<std::pair<std::string, std::string>> refusals = {
      {R"(Pmax=? [G "goal"])", "model checker"},
      {R"(Pmax=? [F x=1])", "'x=1]' in place of a label"},
      {R"(Pmax>0.5 [F "goal"])", "in place of =?"},
      {R"(Pmax=? [F "goal"] x)", "in place of the end"},
      {R"(Pmax=? [F<=1.5 "goal"])", "whole number"},
      {R"(Pmax=? [F "gaol"])", "no label 'gaol'"},
      {R"(P=? [F "goal"])", "Pmax=? or Pmin=?"},
      {R"(Rmax=? [F "goal"])", "several reward structures"},
      {R"(R{"t"}max=? [F "goal"])", "no reward structure 't'"},
      {R"(R{"r"}max=? [F "goal"])", "not negative"},
      {R"(R{"r"}max=? [Cdiscount=1])", "below 1"},
      {"Pmax=? [F " + std::string(100'000, '('), "nested too deeply"}};
  for (const auto& [text, cause] : refusals) {
    const MinimizeOptions options = {.property = text};
    EXPECT_THAT([&] { Minimize(model, options); },
                testing::ThrowsMessage<Error>(testing::HasSubstr(cause)));
  }
}

// Each choice of the state by its action, and by the names of its targets.
std::vector<std::string> StepsByName(const Model& model, StateId state) {
  std::vector<std::string> steps;
  for (const Choice& choice : model.Choices(state)) {
    std::string& step = steps.emplace_back(choice.action);
    for (const auto& [target, p] : choice.distribution)
      step += model.StateName(target) + p.ToString();
  }
  return steps;
}

TEST(DiffByNamesTest, BlamesOnlyStepsThatChangedAndSomeUnlessBisimilar) {
  std::size_t blamed = 0;
  for (const std::uint64_t seed : Seeds(100)) {
    SCOPED_TRACE(seed);
    const Model first = RewardSample(seed, {.has_names = true});
    const Model second = RewardSample(seed, {.variant = 1, .has_names = true});
    Solver solver(first, second);
    const Mismatches found = solver.Diff();
    EXPECT_EQ(found.count == 0, solver.Check(0).related());
    for (const Mismatch& mismatch : found.mismatches) {
      if (mismatch.kind != Difference::Kind::kMass || !mismatch.at.first) continue;
      ASSERT_EQ(mismatch.at.first->id, mismatch.at.second.value().id);
      const std::vector<std::string> mine = StepsByName(first, mismatch.at.first->id);
      const std::vector<std::string> theirs = StepsByName(second, mismatch.at.first->id);
      EXPECT_EQ(std::ranges::count(theirs, mine[mismatch.choices.first.value()]) *
                    std::ranges::count(mine, theirs[mismatch.choices.second.value()]),
                0);
      ++blamed;
    }
  }
  EXPECT_GT(blamed, 100);
}

}  // namespace
}  // namespace epsim::test
