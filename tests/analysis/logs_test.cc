// Completion, the test of samples, and tolerances for rewards.
#include <gmock/gmock.h>

#include <cmath>
#include <sstream>

#include "analysis/logs/e_values.h"
#include "base/text.h"
#include "epsim/io.h"
#include "tests/oracle/samples.h"

namespace epsim::test {
namespace {

Model Logged(const std::string& csv) {
  std::istringstream in(csv);
  return ReadModel(in, "log", {.format = Format::kTable});
}

DiffSummary Refuted(const Model& first, const Model& second, const Rational& confidence) {
  return Solver(first, second).SummarizeDiff({.confidence = confidence});
}

// Each state has the actions a and b. With a fault, a tenth of the mass moves in one choice.
Model System(std::uint64_t seed, std::optional<StateId> faulty = {}) {
  constexpr StateId kStates = 5;
  Dice dice(seed);
  ModelBuilder builder;
  for (StateId s = 0; s < kStates; ++s) builder.AddState();
  for (StateId s = 0; s < kStates; ++s) {
    for (const std::string action : {"a", "b"}) {
      const Rational rare(dice.Below(30), 100);
      const Rational moved = s == faulty && action == "a" ? Rational(1, 10) : 0;
      builder.AddChoice(s, {action,
                            {{(s + 1) % kStates, Rational(1, 2) - moved},
                             {s, Rational(1, 2) - rare + moved},
                             {dice.Below(kStates), rare}}});
    }
  }
  builder.AddInitial(0);
  return builder.Build();
}

// One long run, under a scheduler that repeats whatever has just looped.
class Recorder {
 public:
  Recorder(Model system, std::uint64_t seed) : system_(std::move(system)), dice_(seed) {}

  Model After(int more_steps) {
    for (; more_steps > 0; --more_steps) {
      const ChoiceView choice = system_.ChoiceAt(state_, index_);
      std::size_t i = 0;
      for (double left = dice_.Below(100) + 0.5;
           (left -= 100 * choice.probability(i).ToDouble()) > 0;)
        ++i;
      ++counts_[internal::Cat(state_, ",", choice.action(), ",", choice.target(i), ",")];
      if (std::exchange(state_, choice.target(i)) != choice.target(i)) index_ = dice_.Below(2);
    }
    std::string csv = "state,action,next,count\n";
    for (const auto& [step, count] : counts_) csv += internal::Cat(step, count, "\n");
    return Logged(csv);
  }

 private:
  Model system_;
  Dice dice_;
  StateId state_ = 0;
  std::size_t index_ = 0;
  std::map<std::string, int> counts_;
};

TEST(SamplesTest, FalseAlarmsAreAsRareAsPromisedHoweverTheLogIsStopped) {
  std::array<int, 2> alarms = {};
  int logs = 0;
  for (const std::uint64_t seed : Seeds(100)) {
    const Model system = System(seed);
    Recorder one(system, 2 * seed);
    Recorder other(system, 2 * seed + 1);
    std::array<bool, 2> has_alarmed = {};
    for (int steps = 1; steps < 300; steps += 1 + steps / 2) {
      const Model log = one.After(steps);
      has_alarmed[0] |= Refuted(system, log, {3, 4}).places.count > 0;
      has_alarmed[1] |= Refuted(other.After(1 + steps / 3), log, {3, 4}).places.count > 0;
    }
    for (const std::size_t i : {0, 1}) alarms.at(i) += has_alarmed.at(i) ? 1 : 0;
    ++logs;
  }
  EXPECT_THAT(alarms, testing::Each(testing::Le(logs / 4)));
  EXPECT_GT(alarms[0], 0);
}

TEST(SamplesTest, APlantedFaultIsTheWholeList) {
  std::array<int, 3> alone = {};
  int logs = 0;
  for (const std::uint64_t seed : Seeds(20)) {
    const Model system = System(seed);
    const auto faulty = static_cast<StateId>(seed % 5);
    const Model log = Recorder(System(seed, faulty), seed).After(60'000);
    const auto is_alone = [&](const Model& first, const Model& second) {
      const Mismatches found = Refuted(first, second, {95, 100}).places;
      return found.count == 1 && found.mismatches[0].name == "a" &&
             first.StateName(found.mismatches[0].at.first->id) == std::to_string(faulty);
    };
    alone[0] += is_alone(system, log) ? 1 : 0;
    alone[1] += is_alone(log, system) ? 1 : 0;
    alone[2] += is_alone(Recorder(system, seed + 1000).After(60'000), log) ? 1 : 0;
    ++logs;
  }
  EXPECT_THAT(alone, testing::Each(testing::Ge(logs * 9 / 10)));
}

// Over all outcomes of a few draws from three targets.
TEST(SamplesTest, TheMeanOfAnEValueIsAtMostOne) {
  const std::vector<long double> chances = {0.7L, 0.25L, 0.05L};
  std::vector<std::pair<std::vector<std::uint64_t>, double>> outcomes;
  constexpr std::uint64_t kDraws = 12;
  for (const auto& [x, y] : AllPairs(kDraws + 1)) {
    if (x + y > kDraws) continue;
    const std::vector<std::uint64_t> counts = {x, y, kDraws - x - y};
    double chance = std::tgamma(kDraws + 1);
    for (const std::size_t i : {0, 1, 2})
      chance *= static_cast<double>(std::pow(chances[i], counts[i])) / std::tgamma(counts[i] + 1);
    outcomes.emplace_back(counts, chance);
  }
  double against_model = 0;
  double between = 0;
  for (const auto& [counts, chance] : outcomes) {
    against_model += chance * std::exp(internal::AgainstDistribution(counts, chances).e);
    for (const auto& [others, their_chance] : outcomes)
      between += chance * their_chance * std::exp(internal::BetweenSamples(counts, others).e);
  }
  EXPECT_NEAR(against_model, 1, 1e-9);
  EXPECT_LE(between, 1);
}

TEST(SamplesTest, WhatTheModelCannotDoIsRefutedWhereverItIs) {
  const Model model =
      Parsed("init a\na go -> a\nb go -> a: 1/2, c: 1/2\nc go -> a\nc try -> a\nc try -> b\n");
  const DiffSummary found =
      Refuted(model, Logged("state,action,next\nb,go,a\nb,go,z\na,jump,a\nc,try,c\n"), {99, 100});
  ASSERT_EQ(found.places.count, 2);
  for (const Mismatch& mismatch : found.places.mismatches) {
    EXPECT_EQ(mismatch.p, 0);
    EXPECT_EQ(mismatch.second_samples, mismatch.name == "go" ? 2 : 1);
  }
  EXPECT_THAT(found.review->warnings, testing::ElementsAre(testing::HasSubstr("share an action")));
}

TEST(SamplesTest, APropertyCostsOnlyWhatIsRefuted) {
  const Model model = Parsed(
      "init a\nlabel lost: x\na -> b: 1/2, x: 1/2 [fee = 2]\nb -> y: 1/2, x: 1/2\nx -> x\ny -> "
      "y\n");
  const Model log = Logged("state,next,count\nb,y,700\nb,x,300\na,b,9\na,x,11\n");
  const DiffSummary found =
      Solver(model, log)
          .SummarizeDiff({.property = "P=? [F \"lost\"]", .confidence = Rational(9, 10)});
  ASSERT_EQ(found.places.count, 1);
  EXPECT_NEAR(*found.places.mismatches[0].effect, -0.1, 1e-9);
  EXPECT_NEAR(found.change->second.lower->ToDouble(), 0.65, 1e-9);
  EXPECT_EQ(found.review->least_samples, 20);
  EXPECT_GT(found.review->unnoticed_gap, 0.3);
}

TEST(CompletionTest, ALogIsComparedOnWhatItShows) {
  const Model model = Parsed(
      "init a\nlabel bad: c\nreward r: b = 3\na go -> b: 3/4, a: 1/4 [r = 1]\na rest -> c\nb go -> "
      "a\nc go -> c\n");
  const Completion both = Complete(model, Logged("state,action,next,count\n0,go,b,1\n0,go,0,1\n"));
  EXPECT_EQ(both.untried, 3);
  EXPECT_THAT(both.warnings, testing::ElementsAre(testing::HasSubstr("'0' is 'a'")));
  EXPECT_EQ(both.second.Choices(0)[0].samples, 2);
  EXPECT_EQ(both.second.Choices(0)[1].samples, 0);
  EXPECT_EQ(Solver(both.first, both.second, {.observation = {.rewards = {"r"}}}).Distance().upper,
            Rational(1, 4));
  EXPECT_EQ(Complete(both.first, both.second).untried, 0);
}

TEST(CompletionTest, TwoLogsGoByTheirNamesAlone) {
  const Completion both =
      Complete(Logged("state,next\n1,2\n1,0\n2,7\n"), Logged("state,next\n1,2\n1,2\n1,2\n1,5\n"));
  EXPECT_EQ(both.first.Labels(1), std::vector<std::string>{"2"});
  EXPECT_EQ(both.second.state_count(), 4);
  EXPECT_EQ(Solver(both.first, both.second).Distance().upper, Rational(1, 2));
}

Rational CompletedDistance(const Model& first, const Model& second,
                           const Observation& observation = {}) {
  const Completion both = Complete(first, second, observation);
  return Solver(both.first, both.second, {observation}).Distance().upper;
}

TEST(CompletionTest, AMatrixOfProbabilitiesGetsNoChoicesFromALog) {
  const Model matrix = Logged(",a,b,dead\na,0,0.5,0.5\nb,1,0,0\ndead,0,0,0\n");
  const std::string steps = "state,next,count\na,b,500\na,dead,500\nb,a,500\n";
  EXPECT_EQ(CompletedDistance(matrix, Logged(steps)), 0);
  const Completion both = Complete(matrix, Logged(steps + "dead,a,500\n"));
  EXPECT_EQ(Refuted(both.first, both.second, {99, 100}).places.count, 1U);
}

TEST(CompletionTest, RenamingAndStateRewardsAddNoDistance) {
  std::istringstream text("init a\nlabel good: b\nreward cost: a = 2\na x -> b\na y -> c\n");
  const Model model = ReadModel(text, "model");
  const Model log = Logged("state,action,next,reward\na,x,b,2\n");
  EXPECT_EQ(CompletedDistance(model, log, {.ignore_actions = true}), 0);
  EXPECT_EQ(CompletedDistance(model, log, {.rename = {{"y", "x"}}}), 0);
  std::istringstream costs("state,action,next,cost\na,x,b,2\n");
  EXPECT_EQ(
      CompletedDistance(
          model,
          ReadModel(costs, "log", {.format = Format::kTable, .columns = {{"reward", "cost"}}}),
          {.rewards = {"cost"}}),
      0);
}

TEST(CompletionTest, LogsWithNoChoiceInCommonDoNotPass) {
  const Completion both =
      Complete(Logged("state,next\na,a\n"), Logged("state,action,next\na,go,a\n"));
  EXPECT_THAT(both.warnings, testing::ElementsAre(testing::HasSubstr("nothing is compared")));
  EXPECT_THROW(Refuted(both.first, both.second, {99, 100}), Error);
}

TEST(CompletionTest, SamplesOutlastEditsThatFitThem) {
  Solver solver(Logged("state,next,count\na,a,1\na,b,3\nb,a,5\n"));
  Choice choice = solver.Choices(Left(0))[0];
  solver.SetLabel(Left(0), "x", true);
  EXPECT_EQ(solver.model(Side::kLeft).ChoiceAt(0, 0).samples(), 4);
  EXPECT_EQ(solver.model(Side::kLeft).ChoiceAt(1, 0).samples(), 5);
  choice.distribution = {{0, {1, 3}}, {1, {2, 3}}};
  for (const std::uint64_t samples : {4, 6}) {
    choice.samples = samples;
    solver.ReplaceChoice(Left(0), 0, choice);
    EXPECT_EQ(solver.model(Side::kLeft).ChoiceAt(0, 0).samples(), samples == 6 ? 6 : 0);
  }
}

TEST(RewardToleranceTest, NeighboursChainIntoGroups) {
  const std::array models = {
      Parsed("init a\na -> b [r = 1]\nb -> c [r = 1.2]\nc -> a [r = 0.05]\n"),
      Parsed("init a\na -> b [r = 1.1]\nb -> c [r = 1]\nc -> a\n")};
  const std::vector<std::string> names = {"r"};
  for (const auto& [tolerance, spread, distance] :
       {std::tuple(Rational(1, 10), Rational(1, 5), 0), {Rational(1, 20), Rational(1, 20), 1}}) {
    const MatchedRewards matched = MatchRewards(models, names, tolerance);
    EXPECT_EQ(matched.spread, spread);
    EXPECT_EQ(Solver(matched.models[0], matched.models[1], {.observation = {.rewards = names}})
                  .Distance()
                  .upper,
              distance);
  }
  EXPECT_THROW(MatchRewards(models, names, -1), Error);
}

}  // namespace

}  // namespace epsim::test
