#include <gtest/gtest.h>

#include <numeric>

#include "tests/oracle/samples.h"

namespace epsim::test {
namespace {

// The same model under other numbers, and with its choices in reverse.
Model Shuffled(const Model& model, Dice& dice, std::vector<StateId>& new_id) {
  new_id.resize(model.state_count());
  std::iota(new_id.begin(), new_id.end(), 0);
  for (std::size_t i = new_id.size(); i > 1; --i) std::swap(new_id[i - 1], new_id[dice.Below(i)]);
  ModelBuilder builder;
  for (std::size_t i = 0; i < new_id.size(); ++i) builder.AddState();
  for (StateId state = 0; state < new_id.size(); ++state) {
    for (const std::string& label : model.Labels(state)) builder.AddLabel(new_id[state], label);
    std::vector<Choice> choices = model.Choices(state);
    std::ranges::reverse(choices);
    for (Choice& choice : choices) {
      for (Transition& step : choice.distribution) step.target = new_id[step.target];
      builder.AddChoice(new_id[state], choice);
    }
  }
  builder.AddInitial(new_id[0]);
  return builder.Build();
}

std::vector<StateId> ReachableIn(const Model& model) {
  std::vector<StateId> reached = {model.initial_distributions()[0][0].target};
  for (std::size_t i = 0; i < reached.size(); ++i) {
    for (const Choice& choice : model.Choices(reached[i])) {
      for (const Transition& step : choice.distribution) {
        if (std::ranges::count(reached, step.target) == 0) reached.push_back(step.target);
      }
    }
  }
  return reached;
}

TEST(DiffTest, TheListIsEmptyJustForBisimilarStates) {
  for (const std::uint64_t seed : Seeds(30)) {
    SCOPED_TRACE(seed);
    const oracle::Automaton automaton = Sample(seed, {.states = 9, .full = seed % 2 == 0});
    const oracle::Pairs bisimilar = Related(automaton, oracle::Kind::kBisimulation, 0);
    Solver solver(ModelOf(automaton), {.tuning = kTunings[seed % 2]});
    for (const auto& [s, t] : AllPairs(automaton.size())) {
      const Mismatches found = solver.Diff({.states = StatePair(Left(s), Left(t))});
      ASSERT_EQ(found.count == 0, bisimilar(s, t));
      for (const Mismatch& mismatch : found.mismatches) {
        EXPECT_GT(mismatch.gap, 0);
        EXPECT_FALSE(bisimilar(mismatch.at.first->id, mismatch.at.second->id));
      }
    }
  }
}

TEST(DiffTest, PlantedFaultsAreTheWholeListAndCanBeRepairedFromIt) {
  for (const std::uint64_t seed : Seeds(30)) {
    SCOPED_TRACE(seed);
    Dice dice(seed);
    const Model model = GenerateRandom({.seed = seed, .states = 60, .support = 3});
    std::vector<StateId> new_id;
    const Model shuffled = Shuffled(model, dice, new_id);
    const std::vector<StateId> reachable = ReachableIn(shuffled);
    Solver solver(model, shuffled);
    std::map<std::pair<StateId, std::size_t>, Choice> planted;
    while (planted.size() < 1 + seed % 5) {
      const StateId state = reachable[dice.Below(reachable.size())];
      const std::size_t index = dice.Below(shuffled.ChoiceCount(state));
      Choice choice = shuffled.Choices(state)[index];
      planted.emplace(std::pair(state, index), choice);
      choice.distribution[0].probability = choice.distribution[0].probability - Rational(1, 200);
      choice.distribution[1].probability = choice.distribution[1].probability + Rational(1, 200);
      solver.ReplaceChoice(Right(state), index, choice);
    }
    const Mismatches found = solver.Diff();
    ASSERT_EQ(found.count, planted.size());
    for (const Mismatch& mismatch : found.mismatches) {
      const StateId state = mismatch.at.second->id;
      EXPECT_EQ(new_id[mismatch.at.first->id], state);
      EXPECT_EQ(mismatch.gap, Rational(1, 200));
      Choice repaired = {mismatch.name};
      for (const MatchedTargets& targets : mismatch.targets) {
        repaired.distribution.push_back({targets.second.at(0).id, targets.first_mass});
      }
      solver.ReplaceChoice(Right(state), mismatch.choices.second.value(), repaired);
      EXPECT_EQ(solver.Choices(Right(state))[*mismatch.choices.second],
                planted.at({state, *mismatch.choices.second}));
    }
    EXPECT_EQ(solver.Diff().count, 0);
  }
}

TEST(DiffTest, AChangeOfStructureIsOneDifference) {
  std::size_t exact = 0;
  const std::vector<std::uint64_t> seeds = Seeds(60);
  for (const std::uint64_t seed : seeds) {
    Dice dice(seed);
    const Model model = GenerateRandom({.seed = seed, .states = 60, .support = 3});
    std::vector<StateId> new_id;
    const Model shuffled = Shuffled(model, dice, new_id);
    const std::vector<StateId> reachable = ReachableIn(shuffled);
    const State state = Right(reachable[dice.Below(reachable.size())]);
    Solver solver(model, shuffled);
    Choice choice = shuffled.Choices(state.id)[0];
    if (seed % 3 == 0) {
      solver.SetLabel(state, "odd", true);
    } else if (seed % 3 == 1) {
      solver.AddChoice(state, {"odd", choice.distribution});
    } else {
      choice.distribution[0].target = (choice.distribution[0].target + 1) % 60;
      solver.ReplaceChoice(state, 0, choice);
    }
    const Mismatches found = solver.Diff();
    if (found.count == 1 && found.mismatches[0].at.second == state &&
        found.mismatches[0].kind == static_cast<Difference::Kind>(seed % 3)) {
      ++exact;
    }
  }
  EXPECT_GE(10 * exact, 9 * seeds.size());  // The alignment is a guess.
}

// A fan of equally likely lanes. They have one shape, and differ only in the coin at their end.
Model Lanes(std::int64_t lanes, int length, bool fans_by_choices) {
  ModelBuilder builder;
  const StateId start = builder.AddState();
  const StateId heads = builder.AddState();
  builder.AddInitial(start);
  builder.AddLabel(heads, "heads");
  Choice fan;
  for (std::int64_t lane = 0; lane < lanes; ++lane) {
    StateId state = builder.AddState();
    builder.AddChoice(state, {"", {{heads, {1 + lane / 4, lanes}}}});
    for (int step = 0; step < length; ++step) {
      const StateId next = std::exchange(state, builder.AddState());
      builder.AddChoice(state, {"", {{next, 1}}});
    }
    if (fans_by_choices) builder.AddChoice(start, {"", {{state, 1}}});
    fan.distribution.push_back({state, {1, lanes}});
  }
  if (!fans_by_choices) builder.AddChoice(start, fan);
  return builder.Build();
}

TEST(DiffTest, ManyCandidatesAreToldApartByWhatLiesFarAhead) {
  for (const std::uint64_t seed : Seeds(4)) {
    Dice dice(seed);
    const Model model = Lanes(60, 30, seed % 2 == 0);
    std::vector<StateId> new_id;
    const Model shuffled = Shuffled(model, dice, new_id);
    Solver solver(model, shuffled);
    for (StateId lane = 0; lane < 60; ++lane) {
      const State coin = Right(new_id[2 + 31 * lane]);
      Choice choice = solver.Choices(coin)[0];
      choice.distribution[0].probability =
          choice.distribution[0].probability + Rational(1 + lane, 100'000);
      solver.ReplaceChoice(coin, 0, choice);
    }
    const Mismatches found = solver.Diff({.order = DiffOptions::Order::kGap});
    EXPECT_EQ(found.count, 60) << seed;
    EXPECT_EQ(found.mismatches.at(0).gap, Rational(60, 100'000)) << seed;
  }
}

// Bisimilar hubs. Each lists its ten lanes in an order of its own, and each lane ends in a coin.
Model Hubs(Dice& dice, const Rational& bias) {
  ModelBuilder builder;
  const StateId start = builder.AddState();
  const StateId heads = builder.AddState();
  builder.AddInitial(start);
  builder.AddLabel(heads, "heads");
  for (const char* action : {"a", "b", "c", "d"}) {
    const StateId hub = builder.AddState();
    builder.AddChoice(start, {action, {{hub, 1}}});
    std::vector<Choice> lanes;
    for (std::int64_t lane = 1; lane <= 10; ++lane) {
      const StateId coin = builder.AddState();
      builder.AddChoice(coin, {"", {{heads, Rational(lane, 11) + bias}}});
      lanes.insert(lanes.begin() + dice.Below(lanes.size() + 1), {"", {{coin, 1}}});
    }
    for (const Choice& lane : lanes) builder.AddChoice(hub, lane);
  }
  return builder.Build();
}

TEST(DiffTest, BisimilarStatesShareAMatchOfTheirChoicesAndAreAllListed) {
  for (const std::uint64_t seed : Seeds(10)) {
    Dice dice(seed);
    std::vector<StateId> new_id;
    const Model left = Hubs(dice, 0);
    const Mismatches found = Solver(left, Shuffled(Hubs(dice, {1, 1000}), dice, new_id)).Diff();
    EXPECT_EQ(found.count, 40) << seed;
    for (const Mismatch& mismatch : found.mismatches)
      ASSERT_EQ(mismatch.gap, Rational(1, 1000)) << seed;
  }
}

TEST(DiffTest, TheOrderIsByImpactOrByGap) {
  const std::string common = "init s\nlabel ok: ok\ns go -> often: 9/10, seldom: 1/10\n";
  const Model left = Parsed(common + "often a -> ok: 1/2, often: 1/2\nseldom b -> ok: 1/2\n");
  const Model right = Parsed(common + "often a -> ok: 2/5, often: 3/5\nseldom b -> ok: 1/4\n");
  Solver solver(left, right);
  const Mismatches by_impact = solver.Diff();
  ASSERT_EQ(by_impact.count, 2);
  EXPECT_EQ(by_impact.mismatches[0].gap, Rational(1, 10));
  EXPECT_NEAR(by_impact.mismatches[0].visits, 0.9 / 0.4, 1e-6);
  EXPECT_NEAR(by_impact.mismatches[1].visits, 0.1, 1e-6);
  const Mismatches by_gap = solver.Diff({.order = DiffOptions::Order::kGap, .most = 1});
  EXPECT_EQ(by_gap.count, 2);
  ASSERT_EQ(by_gap.mismatches.size(), 1);
  EXPECT_EQ(by_gap.mismatches[0].gap, Rational(1, 4));
}

TEST(DiffTest, MassThatMovesBetweenBisimilarTargetsIsNoDifference) {
  const std::string common = "init s\nlabel ok: ok\nu b -> w\nv b -> w\n";
  const Model left = Parsed(common + "s a -> u: 1/2, v: 1/2\nw c -> ok: 1/2\n");
  const Model right = Parsed(common + "s a -> u: 1/3, v: 2/3\nw c -> ok: 1/3\n");
  const Mismatches found = Solver(left, right).Diff();
  ASSERT_EQ(found.count, 1);
  EXPECT_EQ(found.mismatches[0].name, "c");
  EXPECT_NEAR(found.mismatches[0].visits, 1, 1e-9);
}

TEST(DiffTest, InitialDistributionsDifferAtTheRoots) {
  const Model left = Parsed("init u: 1/2, v: 1/2\nu a -> u\n");
  const Mismatches found = Solver(left, Parsed("init u\nu a -> u\n")).Diff();
  ASSERT_EQ(found.count, 1);
  EXPECT_EQ(found.mismatches[0].at.first, std::nullopt);
  EXPECT_EQ(found.mismatches[0].gap, Rational(1, 2));
  EXPECT_EQ(found.mismatches[0].targets.at(1).second, std::vector<State>());
}

}  // namespace
}  // namespace epsim::test
