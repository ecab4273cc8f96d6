#include <gtest/gtest.h>

#include <cfenv>
#include <numeric>

#include "analysis/reach/reach_bounds.h"
#include "tests/oracle/samples.h"
#include "tests/oracle/tiny_mdps.h"
#include "tests/oracle/values.h"

namespace epsim::test {
namespace {

namespace reach = internal::reach;

// One distribution for each state, as a square matrix.
using Chain = std::vector<std::vector<Rational>>;

std::vector<bool> GoalsOf(const Model& model) {
  std::vector<bool> goals(model.state_count());
  for (StateId s = 0; s < goals.size(); ++s)
    goals[s] = std::ranges::count(model.Labels(s), "goal") != 0;
  return goals;
}

std::vector<Rational> ExactReach(Chain rows, const std::vector<bool>& goals) {
  std::vector<Rational> gains(rows.size());
  for (std::size_t s = 0; s < rows.size(); ++s) {
    if (goals[s]) std::ranges::fill(rows[s], 0);
    gains[s] = goals[s] ? 1 : 0;
  }
  return LeastSolution(std::move(rows), gains);
}

// Counts through all ways to pick one of sizes[i] for each i. Returns false after the last.
bool NextPicks(std::vector<std::size_t>& picks, const std::vector<std::size_t>& sizes) {
  for (std::size_t i = 0; i < picks.size(); ++i) {
    if (++picks[i] < sizes[i]) return true;
    picks[i] = 0;
  }
  return false;
}

struct Extremes {
  Rational least = 1;
  Rational greatest = 0;
};

// Over all schedulers without memory, which suffice. State s makes the choices of stand_in[s].
Extremes ExactExtremes(const Model& model, const std::vector<StateId>& stand_in) {
  const std::size_t n = model.state_count();
  std::vector<std::size_t> sizes(n);
  for (StateId s = 0; s < n; ++s) sizes[s] = stand_in[s] == s ? model.ChoiceCount(s) : 0;
  const std::vector<bool> goals = GoalsOf(model);
  std::vector<std::size_t> picks(n);
  Extremes extremes;
  do {
    Chain rows(n, std::vector<Rational>(n));
    for (StateId s = 0; s < n; ++s) {
      if (stand_in[s] != s) rows[s][stand_in[s]] = 1;
      if (sizes[s] == 0) continue;
      const ChoiceView choice = model.ChoiceAt(s, picks[s]);
      for (std::size_t i = 0; i < choice.size(); ++i)
        rows[s][choice.target(i)] = choice.probability(i);
    }
    const std::vector<Rational> values = ExactReach(rows, goals);
    for (const Distribution& initial : model.initial_distributions()) {
      Rational value;
      for (const auto& [target, p] : initial) value = value + p * values[target];
      extremes = {std::min(extremes.least, value), std::max(extremes.greatest, value)};
    }
  } while (NextPicks(picks, sizes));
  return extremes;
}

Extremes ExactExtremes(const Model& model) {
  std::vector<StateId> itself(model.state_count());
  std::iota(itself.begin(), itself.end(), 0);
  return ExactExtremes(model, itself);
}

// The last state is the goal, and the one before it is stuck. Choices with one target make end
// components. The seed decides on a chain or not, on sub-distributions, and on how it starts.
Model ReachSample(std::uint64_t seed, StateId states = 8) {
  Dice dice(seed);
  ModelBuilder builder;
  for (StateId s = 0; s < states; ++s) builder.AddState();
  const auto distribution = [&] {
    if (seed % 3 != 0 && dice.OneIn(3)) return Distribution{{dice.Below(states - 2), 1}};
    Distribution steps(2 + dice.Below(3));
    Rational total = seed % 4 == 0 ? dice.Below(3) : 0;
    for (auto& [target, weight] : steps) {
      target = dice.Below(states);
      weight = dice.OneIn(8) ? 1000 : 5 + dice.Below(4);
      total = total + weight;
    }
    for (Transition& step : steps) step.probability = step.probability / total;
    return steps;
  };
  for (StateId s = 0; s + 2 < states; ++s) {
    builder.AddChoice(s, {"a", distribution()});
    if (seed % 3 != 0 && !dice.OneIn(3))
      builder.AddChoice(s, {dice.OneIn(4) ? "b" : "a", distribution()});
  }
  builder.AddLabel(states - 1, "goal");
  builder.AddInitial(0);
  if (seed % 5 == 0) builder.AddInitialDistribution(distribution());
  return builder.Build();
}

void ExpectEncloses(const ReachBounds& bounds, const Extremes& exact) {
  EXPECT_LE(bounds.min.lower, exact.least);
  EXPECT_GE(bounds.min.upper, exact.least);
  EXPECT_LE(bounds.max.lower, exact.greatest);
  EXPECT_GE(bounds.max.upper, exact.greatest);
}

void ExpectWidth(const ReachBounds& bounds, const ReachWidth& width) {
  for (const auto& [lower, upper] : {bounds.min, bounds.max})
    EXPECT_LE(upper - lower, width.value * (width.relative ? lower : 1));
}

void ExpectTight(const Model& model, const Extremes& exact, const Rational& share = {1, 1e8}) {
  const ReachBounds bounds = Minimize(model, {.reach = "goal"}).reach.value();
  ExpectEncloses(bounds, exact);
  ExpectWidth(bounds, {share, true});
}

TEST(ReachTest, BoundsEncloseTheOriginalAndTheSmallModel) {
  int between = 0;
  for (const std::uint64_t seed : Seeds(60)) {
    SCOPED_TRACE(seed);
    const Model model = ReachSample(seed);
    const Extremes exact = ExactExtremes(model);
    between += exact.greatest > 0 && exact.greatest < 1 ? 1 : 0;
    if (model.HasFullDistributions()) ExpectTight(model, exact);
    const Observation observation = {
        .ignore_actions = seed % 2 == 0,
        .missing = seed % 7 == 0 ? MissingAction::kZero : MissingAction::kFail};
    for (const Rational& epsilon : {Rational(0), Rational(1, 8), Rational(1, 3)}) {
      const Minimized small = Minimize(model, {epsilon, observation, seed % 11 < 4, false, "goal"});
      ExpectEncloses(small.reach.value(), exact);
      ExpectEncloses(small.reach.value(), ExactExtremes(small.model));
    }
  }
  EXPECT_GT(between, 30);
}

// The best and the worst that an adversary can do, by trying every member for every block.
ReachBounds ExactGame(const Model& model, const std::vector<StateId>& block_of, StateId blocks) {
  std::vector<std::vector<StateId>> members(blocks);
  std::vector<std::size_t> sizes(blocks);
  for (StateId s = 0; s < block_of.size(); ++s) {
    members[block_of[s]].push_back(s);
    ++sizes[block_of[s]];
  }
  ReachBounds game = {{1, 0}, {1, 0}};
  std::vector<std::size_t> picks(blocks);
  do {
    std::vector<StateId> stand_in = block_of;
    for (StateId& id : stand_in) id = members[id][picks[id]];
    const auto [least, greatest] = ExactExtremes(model, stand_in);
    game = reach::Hull(game, {{least, least}, {greatest, greatest}});
  } while (NextPicks(picks, sizes));
  return game;
}

TEST(ReachTest, EveryMethodBoundsTheGameInEveryRoundingMode) {
  constexpr std::array kModes = {FE_TONEAREST, FE_UPWARD, FE_DOWNWARD, FE_TOWARDZERO};
  constexpr reach::ValueEffort kSweepsAlone = {.policies = false, .direct = false};
  constexpr reach::ValueEffort kDirectAlone = {.policies = false, .first_sweeps = 1};
  constexpr reach::ValueEffort kStarved = {false, 1, 1, 0, false};
  for (const std::uint64_t seed : Seeds(60)) {
    SCOPED_TRACE(seed);
    const Model model = ReachSample(seed, 9);
    Dice dice(seed);
    const std::vector<StateId> states = {0, 1, 2, 3, 4, 5, 6, 7, 8};
    const std::vector<StateId> block_of = {0, 1, 2, 3, 4, dice.Below(5), dice.Below(5), 5, 6};
    const ReachBounds exact = ExactGame(model, block_of, 7);
    for (const reach::ValueEffort& effort :
         {reach::ValueEffort(), kSweepsAlone, kDirectAlone, kStarved}) {
      internal::Context context;
      std::fesetround(kModes[seed % kModes.size()]);
      const reach::Game game(internal::DataOf(model), "goal", {states, block_of, 7}, context);
      const ReachBounds bounds = BoundsOf(game, context, effort);
      std::fesetround(FE_TONEAREST);
      ExpectEncloses(bounds, {exact.min.lower, exact.max.lower});
      ExpectEncloses(bounds, {exact.min.upper, exact.max.upper});
      if (!effort.direct) continue;
      EXPECT_LT(exact.min.lower - bounds.min.lower + bounds.min.upper - exact.min.upper +
                    exact.max.lower - bounds.max.lower + bounds.max.upper - exact.max.upper,
                Rational(1, 1e6));
    }
  }
}

// A walk on 0..length from `start`, to the goal at the top. With `detours`, each inner state may
// also go to a side state, which may go back or stay.
Model Walk(StateId length, StateId start, const Rational& up, bool detours = false) {
  ModelBuilder builder;
  for (StateId s = 0; s <= length; ++s) builder.AddState();
  for (StateId s = 1; s < length; ++s) {
    builder.AddChoice(s, {"", {{s - 1, 1 - up}, {s + 1, up}}});
    if (!detours) continue;
    const StateId side = builder.AddState();
    builder.AddChoice(s, {"", {{side, 1}}});
    builder.AddChoice(side, {"", {{s, {1, 3}}, {side, {2, 3}}}});
    builder.AddChoice(side, {"", {{side, 1}}});
  }
  builder.AddLabel(length, "goal");
  builder.AddInitial(start);
  return builder.Build();
}

TEST(ReachTest, ASlowWalkGetsTightBounds) {
  ExpectTight(Walk(3000, 1000, {1, 2}), {{1, 3}, {1, 3}}, {1, 1e6});
  ExpectTight(Walk(3000, 1000, {1, 2}, /*detours=*/true), {0, {1, 3}}, {1, 1e6});
}

TEST(ReachTest, ClosesOnTinyMdpsWithEndComponents) {
  std::uint64_t exact_cycles = 0;
  for (const std::uint64_t seed : Seeds(400)) {
    SCOPED_TRACE(seed);
    const Model model = TinyMdp(seed);
    const Minimized small = Minimize(model, {.reach = "goal"});
    ExpectEncloses(small.reach.value(), ExactExtremes(model));
    ExpectWidth(small.reach.value(), {{1, 1e7}, true});
    EXPECT_TRUE(small.warnings.empty());
    exact_cycles += small.statistics.exact_cycles;
  }
  EXPECT_GT(exact_cycles, 0);
}

// Each round of the ring ends in the goal with 99 * `rare`, and in a trap with `rare`. With a
// `way_out`, one may also stop at the goal or the trap with even chances.
Model LeakingRing(StateId length, const Rational& rare, bool way_out) {
  ModelBuilder builder;
  for (StateId s = 0; s < length + 2; ++s) builder.AddState();
  builder.AddChoice(0, {"", {{1, 1 - 100 * rare}, {length, 99 * rare}, {length + 1, rare}}});
  if (way_out) builder.AddChoice(0, {"", {{length, {1, 2}}, {length + 1, {1, 2}}}});
  for (StateId s = 1; s < length; ++s) builder.AddChoice(s, {"", {{(s + 1) % length, 1}}});
  builder.AddLabel(length, "goal");
  builder.AddInitial(0);
  return builder.Build();
}

TEST(ReachTest, ARareLeakIsFollowedToItsEnd) {
  for (const char* const text : {"1e-11", "1e-16", "1e-120", "1e-400"}) {
    SCOPED_TRACE(text);
    for (const StateId length : {2U, 300U}) {
      ExpectTight(LeakingRing(length, Rational::Parse(text), false), {{99, 100}, {99, 100}});
      ExpectTight(LeakingRing(length, Rational::Parse(text), true), {{1, 2}, {99, 100}});
    }
  }
  ExpectTight(LeakingRing(20'000, Rational::Parse("1e-16"), false), {{99, 100}, {99, 100}});
}

TEST(ReachTest, WideBoundsGetAWarning) {
  const Model outweighed = Parsed("init s\nlabel goal: g\ns a -> g: 1/2\ns a -> g: 1/4\n");
  EXPECT_EQ(Minimize(outweighed, {.reach = "goal"}).warnings.size(), 1);
  const Model rare = Parsed("init s\nlabel goal: g\ns -> t\nt -> s: 0.999, g: 0.001\nx -> x\n");
  EXPECT_EQ(Minimize(rare, {.reach = "goal"}).warnings.size(), 0);
  EXPECT_EQ(Minimize(rare, {.epsilon = {1, 100}, .reach = "goal"}).warnings.size(), 1);
}

TEST(ReachTest, SweepsThatHardlyMoveProveNoUpperBound) {
  internal::Context context;
  const reach::Game game = reach::GameOfStates(Walk(300, 100, {1, 2}), "goal", context);
  ExpectEncloses(BoundsOf(game, context, {false, 16, 64, 0, false}), {{1, 3}, {1, 3}});
}

TEST(ReachTest, TinyProbabilitiesKeepTheirDigitsAndUnderflowIsSound) {
  // Against odds of 10 to 1, a walk from 1 comes to n with probability 9 / (10^n - 1).
  const auto exact = [](const std::string& n) -> Extremes {
    const Rational value = 9 / (Rational::Parse("1e" + n) - 1);
    return {value, value};
  };
  ExpectTight(Walk(27, 1, {1, 11}), exact("27"));
  ExpectTight(Walk(200, 1, {1, 11}), exact("200"));
  const ReachBounds bounds = Minimize(Walk(400, 1, {1, 11}), {.reach = "goal"}).reach.value();
  ExpectEncloses(bounds, exact("400"));
  EXPECT_LT(bounds.max.upper, Rational::Parse("1e-250"));

  const Rational rare = Rational::Parse("1e-330");
  ExpectEncloses(Minimize(Walk(2, 1, rare), {.reach = "goal"}).reach.value(), {rare, rare});
}

TEST(ReachTest, CertaintyIsExactAndALoopCostsNoDigits) {
  ExpectTight(Parsed("init s\nlabel goal: g\ns -> t: 0.999, g: 0.001\nt -> s\ns -> t\n"), {0, 1},
              0);
  ExpectTight(Parsed("init s\nlabel goal: g\ns -> s: 999999999999999997/1000000000000000000, "
                     "g: 1/1000000000000000000, x: 2/1000000000000000000\n"),
              {{1, 3}, {1, 3}});
}

TEST(ReachTest, AWidthIsKeptAndSavesStates) {
  std::size_t saved = 0;
  for (const std::uint64_t seed : Seeds(60)) {
    SCOPED_TRACE(seed);
    const Model model = ReachSample(seed);
    const ReachWidth width = {{1 + seed % 4, 8}, seed % 2 == 0};
    const Minimized small = Minimize(model, {.certify = true, .reach = "goal", .within = width});
    ExpectWidth(small.reach.value(), width);
    ExpectEncloses(small.reach.value(), ExactExtremes(model));
    ExpectEncloses(small.reach.value(), ExactExtremes(small.model));
    EXPECT_EQ(Verify(small.certificate.value(), model, small.model).reason, "");
    saved += Minimize(model).model.state_count() - small.model.state_count();
  }
  EXPECT_GT(saved, 30);
}

TEST(ReachTest, AWidthMergesUnlikeStatesOfOneValue) {
  // Both u and v reach the goal with 1/2, one at once and one by way of 1/4 or 3/4.
  const Model model = Parsed(
      "init s\nlabel goal: g\ns -> u: 1/2, v: 1/2\nu -> g: 1/2, x: 1/2\nv -> a: 1/2, b: 1/2\n"
      "a -> g: 1/4, x: 3/4\nb -> g: 3/4, x: 1/4\nx -> x\ng -> g\n");
  const ReachWidth width = {{1, 1e6}};
  const Minimized small = Minimize(model, {.certify = true, .reach = "goal", .within = width});
  EXPECT_LT(small.model.state_count(), Minimize(model).model.state_count());
  ExpectWidth(small.reach.value(), width);
  ExpectEncloses(small.reach.value(), {{1, 2}, {1, 2}});
  EXPECT_EQ(Verify(small.certificate.value(), model, small.model).reason, "");
}

TEST(ReachTest, AWidthKeepsTheOutweighedChoiceThatGivesTheLeastProbability) {
  const Model model = Parsed("init s\nlabel goal: g\ns a -> g: 1/2\ns a -> g: 1/4\n");
  const ReachWidth width = {{1, 100}};
  const Minimized small = Minimize(model, {.reach = "goal", .within = width});
  EXPECT_EQ(small.model.choice_count(), 2);
  ExpectWidth(small.reach.value(), width);
  ExpectEncloses(small.reach.value(), {{1, 4}, {1, 2}});
}

TEST(ReachTest, AWidthPastTheArithmeticGivesTheQuotientAndAWarning) {
  const Minimized small = Minimize(
      Walk(3, 1, {1, 2}), {.reach = "goal", .within = ReachWidth{Rational::Parse("1e-30")}});
  EXPECT_EQ(small.distance, 0);
  EXPECT_EQ(small.warnings.size(), 1);
  ExpectEncloses(small.reach.value(), {{1, 3}, {1, 3}});
}

TEST(ReachTest, BadQuestionsAreRefused) {
  const Model model = Walk(3, 1, {1, 2});
  const std::vector<MinimizeOptions> bad = {
      {.reach = "gaol"},
      {.observation = {.labels = std::vector<std::string>()}, .reach = "goal"},
      {.reach = "goal", .within = ReachWidth{0}},
      {.reach = "goal", .within = ReachWidth{-1, true}},
      {.within = ReachWidth{1}},
      {.epsilon = {1, 2}, .reach = "goal", .within = ReachWidth{1}}};
  for (const MinimizeOptions& options : bad)
    EXPECT_EQ(FaultOf([&] { Minimize(model, options); }), ErrorKind::kInvalidArgument);
  EXPECT_EQ(FaultOf([&] { Minimize(Parsed("label goal: g\ns -> g\n"), {.reach = "goal"}); }),
            ErrorKind::kInvalidArgument);
}

}  // namespace
}  // namespace epsim::test
