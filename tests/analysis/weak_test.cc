#include "tests/oracle/weak.h"

#include <gmock/gmock.h>

#include "absl/strings/str_cat.h"
#include "analysis/weak/weak_quotient.h"
#include "core/problem/union.h"
#include "tests/oracle/values.h"

namespace epsim::test {
namespace {

Solver Weakly(const Model& first, const Model& second) {
  return {first, second, {.observation = {.weak = true}}};
}

Rational WeakDistanceOf(const Model& first, const Model& second, const Question& question = {}) {
  const Bounds bounds = Weakly(first, second).Distance(question);
  EXPECT_EQ(bounds.lower, bounds.upper);
  return bounds.upper;
}

TEST(WeakTest, TheQuotientIsTheCoarsestWeakBisimulation) {
  std::size_t merged = 0;
  for (const std::uint64_t seed : Seeds(300)) {
    SCOPED_TRACE(seed);
    const Model model = HiddenSample(seed, seed % 4 == 0);
    const Minimized small = Minimize(model, {.observation = {.weak = true}});
    ClassNumbers found;
    for (const std::optional<StateId>& id : small.state_map) found.push_back(id.value());
    const std::vector<ClassNumbers> all = WeakBisimulations(model);
    ASSERT_THAT(all, testing::Contains(found));
    for (const ClassNumbers& other : all) {
      for (const auto& [s, t] : AllPairs(found.size()))
        ASSERT_LE(other[s] == other[t], found[s] == found[t]);
    }
    merged += Minimize(model).model.state_count() - small.model.state_count();
  }
  EXPECT_GT(merged, 100);
}

// A line whose states step to their neighbours, with a few steps of other kinds. Its classes lose
// their states one by one. It is there twice, so that classes have several states to the end.
Model Lines(std::uint64_t seed, StateId length) {
  ModelBuilder builder;
  for (StateId s = 0; s < 2 * length; ++s) builder.AddState();
  for (const StateId first : {StateId{0}, length}) {
    Dice dice(seed);
    builder.AddLabel(first, "empty");
    builder.AddLabel(first + length - 1, "full");
    for (StateId s = first + 1; s + 1 < first + length; ++s) {
      const StateId far = first + dice.Below(length);
      builder.AddChoice(s, dice.OneIn(8) ? Choice{"", {{s + 1, 1}}}
                                         : Choice{"", {{s - 1, {1, 2}}, {s + 1, {1, 2}}}});
      if (dice.OneIn(length / 2)) builder.AddChoice(s, {dice.OneIn(2) ? "a" : "", {{far, 1}}});
      if (seed % 3 == 0) builder.AddChoice(s, {"b", {{s + 1, 1}}});
    }
  }
  builder.AddInitialDistribution({{length / 2, 1}});
  return builder.Build();
}

TEST(WeakTest, PivotsSplitNoClassOfWeakBisimilarity) {
  internal::Context context;
  for (const std::uint64_t seed : Seeds(30)) {
    internal::Union model(std::array{Lines(seed, 150)}, {.weak = true}, internal::Roots::kNever,
                          context);
    const auto classes = [&](bool pivots) {
      return WeakQuotientOf(model.graph(), model.masses(), *model.observer().FindAction(""),
                            {.pivots = pivots}, context)
          .class_of;
    };
    EXPECT_EQ(classes(true), classes(false)) << seed;
  }
  EXPECT_GT(context.statistics().pivot_splits, 100);
}

TEST(WeakTest, PivotsTakeALongLineApartWhateverElseItsStatesDo) {
  constexpr StateId kLength = 2000;
  for (const std::string other : {"none", "loop", "quit", "next"}) {
    ModelBuilder builder;
    for (StateId s = 0; s <= kLength; ++s) builder.AddState();
    builder.AddLabel(0, "ruin");
    builder.AddLabel(kLength, "riches");
    for (StateId s = 1; s < kLength; ++s) {
      builder.AddChoice(s, {"", {{s - 1, {1, 2}}, {s + 1, {1, 2}}}});
      const std::map<std::string, StateId> targets = {{"loop", s}, {"quit", 0}, {"next", s + 1}};
      if (other != "none") builder.AddChoice(s, {other, {{targets.at(other), 1}}});
    }
    const Minimized small = Minimize(builder.Build(), {.observation = {.weak = true}});
    EXPECT_EQ(small.model.state_count(), kLength + 1);
    EXPECT_GT(small.statistics.pivot_splits, kLength / 2) << other;
  }
}

TEST(WeakTest, AFormulaThatExplainsASimulationHoldsInJustTheFirstModel) {
  int explained = 0;
  for (const std::uint64_t seed : Seeds(100)) {
    SCOPED_TRACE(seed);
    const Model first = HiddenSample(seed);
    const Model second = HiddenSample(seed, false, 2);
    const auto why = Weakly(first, second).Explain(0, {Relation::kSimulation});
    if (!why || !why->start.first) continue;
    ++explained;
    const EvaluationOptions options = {.observation = {.weak = true},
                                       .relation = Relation::kSimulation};
    EXPECT_EQ(Evaluate(first, why->formula, options).holds_at_start, true);
    EXPECT_EQ(Evaluate(second, why->formula, options).holds_at_start, false);
  }
  EXPECT_GT(explained, 10);
}

TEST(WeakTest, TheDistanceIsAPseudometricAndThatOfTheReducedModels) {
  int between = 0;
  for (const std::uint64_t seed : Seeds(150)) {
    SCOPED_TRACE(seed);
    const auto sample = [&](std::uint64_t variant) {
      return HiddenSample(seed, seed % 4 == 0, variant);
    };
    const Rational far = WeakDistanceOf(sample(0), sample(2));
    EXPECT_LE(far, WeakDistanceOf(sample(0), sample(1)) + WeakDistanceOf(sample(1), sample(2)));
    EXPECT_EQ(far, WeakDistanceOf(sample(2), sample(0)));
    EXPECT_EQ(far,
              Solver(ReduceHiddenSteps(sample(0)), ReduceHiddenSteps(sample(2))).Distance().upper);
    between += far > 0 && far < 1 ? 1 : 0;
  }
  EXPECT_GT(between, 20);
}

TEST(WeakTest, AnAddedHiddenStepChangesNothing) {
  int seen_strongly = 0;
  for (const std::uint64_t seed : Seeds(100)) {
    SCOPED_TRACE(seed);
    const Model model = HiddenSample(seed);
    const Model other = HiddenSample(seed, false, 1);
    // The steps into one state first wait for a while, in a state with its labels.
    const StateId delayed = Dice(seed).Below(model.state_count());
    ModelBuilder builder;
    for (StateId s = 0; s <= model.state_count(); ++s) builder.AddState();
    const auto waiting = static_cast<StateId>(model.state_count());
    builder.AddChoice(waiting, {"tau", {{delayed, {1, 3}}, {waiting, {2, 3}}}});
    for (const std::string& label : model.Labels(delayed)) builder.AddLabel(waiting, label);
    for (StateId s = 0; s < waiting; ++s) {
      for (const std::string& label : model.Labels(s)) builder.AddLabel(s, label);
      for (Choice choice : model.Choices(s)) {
        for (Transition& step : choice.distribution)
          step.target = step.target == delayed ? waiting : step.target;
        builder.AddChoice(s, choice);
      }
    }
    for (const Distribution& initial : model.initial_distributions())
      builder.AddInitialDistribution(initial);
    const Model longer = builder.Build();
    EXPECT_EQ(WeakDistanceOf(model, longer), 0);
    for (const Relation relation : kWithDistance)
      EXPECT_EQ(WeakDistanceOf(model, other, {relation}),
                WeakDistanceOf(longer, other, {relation}));
    seen_strongly += Solver(model, longer).Check(0).related() ? 0 : 1;
  }
  EXPECT_GT(seen_strongly, 20);
}

TEST(WeakTest, ReducingKeepsTheGreatestAndLeastProbabilities) {
  int uncertain = 0;
  for (const std::uint64_t seed : Seeds(150)) {
    SCOPED_TRACE(seed);
    const Model model = HiddenSample(seed);
    const Model reduced = ReduceHiddenSteps(model);
    const Model quotient = Minimize(model, {.observation = {.weak = true}}).model;
    for (const SampleProperty property : SampleProperties()) {
      if (property.form > SampleProperty::Form::kUntil) continue;
      const Rational value = BestValue(model, property).value();
      EXPECT_EQ(BestValue(reduced, property), value);
      EXPECT_EQ(BestValue(quotient, property), value);
      uncertain += value > 0 && value < 1 ? 1 : 0;
    }
  }
  EXPECT_GT(uncertain, 50);
}

TEST(WeakTest, ProbabilitiesObeyTheGuarantees) {
  int changed = 0;
  for (const std::uint64_t seed : Seeds(120)) {
    SCOPED_TRACE(seed);
    const bool is_chain = seed % 2 == 0;
    const Model first = HiddenSample(seed, is_chain);
    const Model second = HiddenSample(seed, is_chain, 1);
    const Rational bound =
        is_chain
            ? WeakDistanceOf(first, second)
            : KantorovichSolver(first, second, {.observation = {.weak = true}}).Distance().upper;
    for (const bool is_greatest : {false, true}) {
      const SampleProperty reach = {SampleProperty::Form::kReach, is_greatest};
      const Rational change = BestValue(first, reach).value() - BestValue(second, reach).value();
      EXPECT_LE(std::max(change, -change), bound);
      changed += change != 0 ? 1 : 0;
    }
  }
  EXPECT_GT(changed, 30);
}

// Each rung is climbed, or slipped from, with odds of its own. So exact numbers grow long.
Model SlipperyLadder(int rungs, int odds) {
  std::string text = "init s0\nlabel goal: s" + std::to_string(rungs) + "\nx -> x\n";
  for (int i = 0; i < rungs; ++i) {
    const int whole = odds + 7 * i;
    absl::StrAppend(&text, "s", i, " -> s", i + 1, ": ", whole - 1, "/", whole, ", x: 1/", whole,
                    "\n");
  }
  return Parsed(text);
}

TEST(WeakTest, RoundedAnswersEncloseTheExactOneWithinDelta) {
  const Model first = SlipperyLadder(4000, 1'000'003);
  const Model second = SlipperyLadder(4000, 1'200'007);
  const Bounds exact = Weakly(first, second).Distance({}, {.algorithm = Algorithm::kExact});
  ASSERT_EQ(exact.lower, exact.upper);
  for (const char* const delta : {"1e-6", "1e-40"}) {
    const Bounds bounds = Weakly(first, second).Distance({}, {.delta = Rational::Parse(delta)});
    EXPECT_LT(bounds.lower, exact.lower);
    EXPECT_GT(bounds.upper, exact.lower);
    EXPECT_LE(bounds.upper - bounds.lower, Rational::Parse(delta));
  }
  EXPECT_TRUE(Weakly(first, second).Check(exact.upper).related());
  EXPECT_FALSE(Weakly(first, second).Check(exact.upper - Rational::Parse("1e-60")).related());
}

TEST(WeakTest, RowsThatFillInEndAtTheMemoryLimit) {
  constexpr StateId kRungs = 1500;
  ModelBuilder builder;
  for (StateId s = 0; s < 2 * kRungs; ++s) builder.AddState();
  for (StateId s = 0; s < kRungs; ++s) {
    builder.AddChoice(s, {"", {{(s + 1) % kRungs, {1, 2}}, {kRungs + s, {1, 2}}}});
    builder.AddChoice(kRungs + s, {"leave" + std::to_string(s), {{s, 1}}});
  }
  builder.AddInitial(0);
  const Model model = builder.Build();
  const Limits limits = {.memory = 4 << 20};
  EXPECT_EQ(Minimize(model, {.observation = {.weak = true}}, limits).model.state_count(), 3000);
  EXPECT_EQ(FaultOf([&] { ReduceHiddenSteps(model, {}, limits); }), ErrorKind::kOutOfMemory);
}

TEST(WeakTest, ASolverReducesAfreshAfterAnEdit) {
  const Model coin = Parsed("state s h t\ninit s\nlabel heads: h\ns -> h: 1/2, t: 1/2\nt -> t\n");
  Solver solver = Weakly(coin, coin);
  EXPECT_EQ(solver.Distance().upper, 0);
  solver.Push();
  solver.ReplaceChoice(Right(0), 0, {"", {{0, {1, 2}}, {1, {1, 8}}, {2, {3, 8}}}});
  EXPECT_EQ(solver.Distance().upper, Rational(1, 4));
  solver.Pop();
  EXPECT_EQ(solver.Distance().upper, 0);
}

}  // namespace

}  // namespace epsim::test
