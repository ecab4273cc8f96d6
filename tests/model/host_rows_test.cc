// A host's doubles, counts and arrays.
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <cmath>
#include <numeric>

#include "tests/oracle/samples.h"

namespace epsim::test {
namespace {

constexpr StateId kHostStates = 8;

struct HostRow {
  std::vector<StateId> targets;
  std::vector<double> values;
};

// As a host makes one: weights over their sum. Targets and weights repeat; some are 0 or tiny.
HostRow RandomHostRow(Dice& dice) {
  HostRow row;
  for (std::uint32_t left = 1 + dice.Below(6); left > 0; --left) {
    row.targets.push_back(dice.Below(kHostStates));
    const double weight = dice.Below(dice.OneIn(3) ? 4 : 1U << 30U) + (left == 1 ? 1 : 0);
    row.values.push_back(dice.OneIn(20) ? std::ldexp(weight, -80) : weight);
  }
  if (dice.OneIn(4)) row.values.front() = row.values.back();
  const double total = std::accumulate(row.values.begin(), row.values.end(), 0.0);
  for (double& value : row.values) value /= total;
  return row;
}

// The row is the only choice of state 0.
Model ModelOfHostRow(const HostRow& row, SparseRows rows = {}) {
  std::vector<std::uint64_t> state_starts(kHostStates + 1, 1);
  state_starts[0] = 0;
  const std::vector<std::uint64_t> choice_starts = {0, row.targets.size()};
  rows.state_starts = state_starts;
  rows.choice_starts = choice_starts;
  return FromSparseRows(rows, [&](std::size_t i) {
    return SparseEntry<double>{row.targets[i], row.values[i]};
  });
}

void ExpectFullAndClose(const Distribution& distribution, const HostRow& row) {
  std::array<double, kHostStates> gaps = {};
  for (std::size_t i = 0; i < row.targets.size(); ++i) gaps[row.targets[i]] += row.values[i];
  Rational mass;
  for (const auto& [target, probability] : distribution) {
    mass = mass + probability;
    gaps[target] -= probability.ToDouble();
  }
  EXPECT_EQ(mass, 1);
  for (const double gap : gaps) EXPECT_NEAR(gap, 0, 1e-8);
}

TEST(HostRowTest, RandomDoublesSumToOneAndMatchSparseRows) {
  for (const std::uint64_t seed : Seeds(1000)) {
    SCOPED_TRACE(seed);
    Dice dice(seed);
    const HostRow row = RandomHostRow(dice);
    const NumberRule numbers = dice.OneIn(4) ? NumberRule::kLiteral : NumberRule::kSimplest;
    const Distribution made = DistributionFromDoubles(row.targets, row.values, {numbers});
    ExpectFullAndClose(made, row);
    ASSERT_EQ(made, ModelOfHostRow(row, {.numbers = numbers}).Choices(0)[0].distribution);
  }
}

TEST(HostRowTest, AResidueBelowZeroIsZero) {
  const HostRow row = {{0, 1, 2}, {1 - 0.8 - 0.2, 0.8, 0.2}};
  const Distribution expected = {{1, {4, 5}}, {2, {1, 5}}};
  EXPECT_EQ(DistributionFromDoubles(row.targets, row.values), expected);
  for (const bool counts : {false, true}) {
    const Model model = ModelOfHostRow(row, {.counts = counts});
    EXPECT_EQ(model.Choices(0)[0].distribution, expected);
    EXPECT_GE(model.rounding().ToDouble(), -row.values[0]);
    EXPECT_THROW(ModelOfHostRow({{0, 1}, {-1e-9, 1}}, {.counts = counts}), Error);
  }
  EXPECT_EQ(ModelOfHostRow({{0, 1}, {-1e-9, 1e6}}, {.counts = true}).transition_count(), 1);
  EXPECT_THROW(ModelOfHostRow({{0, 1}, {-1e-17, 3e-17}}, {.counts = true}), Error);
  EXPECT_THROW(ModelOfHostRow({{0}, {-1e-17}}, {.counts = true}), Error);
}

// Doubles are mended in words, and fractions in integers of any size.
TEST(HostRowTest, DoublesAreMendedAsTheirFractionsWouldBe) {
  for (const std::uint64_t seed : Seeds(1000)) {
    Dice dice(seed);
    const HostRow row = RandomHostRow(dice);
    const std::vector<std::uint64_t> starts = {0, row.targets.size()};
    std::vector<std::uint64_t> state_starts(kHostStates + 1, 1);
    state_starts[0] = 0;
    const Model exact =
        FromSparseRows({.state_starts = state_starts, .choice_starts = starts}, [&](std::size_t i) {
          return SparseEntry<Rational>{row.targets[i], Rational::FromDouble(row.values[i])};
        });
    const Model model = ModelOfHostRow(row);
    ASSERT_EQ(model.Choices(0), exact.Choices(0)) << seed;
    ASSERT_GE(model.rounding(), exact.rounding()) << seed;
  }
}

TEST(HostRowTest, DoublesFollowTheRowRule) {
  const std::vector<StateId> targets = {2, 0, 1};
  const auto made = [&](const std::vector<double>& values, const RowOptions& options = {}) {
    return DistributionFromDoubles(targets, values, options);
  };
  EXPECT_EQ(made({1 - 0.9, 0.9, 0}), (Distribution{{0, {9, 10}}, {2, {1, 10}}}));
  EXPECT_EQ(made({0.199998, 0.4, 0.4})[0].probability, Rational(400'001, 1'000'000));
  EXPECT_EQ(made({0.5, 0.25, 0}, {.subdistributions = true}),
            (Distribution{{0, {1, 4}}, {2, {1, 2}}}));
  for (const double bad : {0.25, 0.75, -0.5, std::nan(""), HUGE_VAL}) {
    EXPECT_EQ(FaultOf([&] { made({0.5, bad, 0}); }), ErrorKind::kBadInput) << bad;
  }
  EXPECT_EQ(FaultOf([&] { made({0.5, 0.5}); }), ErrorKind::kInvalidArgument);
  EXPECT_EQ(FaultOf([&] { DistributionFromDoubles({}, {}); }), ErrorKind::kBadInput);
}

TEST(HostRowTest, CountsAreDividedByTheirTotal) {
  const std::vector<StateId> targets = {2, 0, 2, 1};
  const auto made = [&](const std::vector<std::uint64_t>& counts) {
    return DistributionFromCounts(targets, counts);
  };
  EXPECT_EQ(made({1, 2, 3, 0}), (Distribution{{0, {1, 3}}, {2, {2, 3}}}));
  EXPECT_EQ(made({UINT64_MAX, UINT64_MAX, UINT64_MAX, 0}), made({1, 1, 1, 0}));
  EXPECT_EQ(made({0, 0, 0, 0}), Distribution());
  EXPECT_EQ(FaultOf([&] { made({1}); }), ErrorKind::kInvalidArgument);
}

// State 0 has two choices, and state 1 has one.
class HostArraysTest : public testing::Test {
 protected:
  Model Convert() const {
    return FromSparseRows(rows_, [&](std::size_t i) {
      return SparseEntry<double>{targets_.at(i), values_.at(i)};
    });
  }

  // Takes back the changes to the rows, too.
  void ExpectRefusal(const std::string& cause) {
    EXPECT_THAT([&] { Convert(); }, testing::ThrowsMessage<Error>(testing::HasSubstr(cause)));
    rows_ = {.state_starts = state_starts_, .choice_starts = choice_starts_};
  }

  const std::vector<std::uint64_t> state_starts_ = {0, 2, 3};
  const std::vector<std::uint64_t> choice_starts_ = {0, 2, 3, 4};
  const std::vector<std::uint32_t> state_starts_32_ = {0, 2, 3};
  const std::vector<std::uint32_t> choice_starts_32_ = {0, 2, 3, 4};
  const std::vector<StateId> targets_ = {0, 1, 1, 0};
  std::vector<double> values_ = {0.25, 0.75, 1, 1};
  SparseRows rows_ = {.state_starts = state_starts_, .choice_starts = choice_starts_};
};

TEST_F(HostArraysTest, OffsetsMayHaveEitherWidth) {
  const std::vector<Choice> wanted = {{"", {{0, {1, 4}}, {1, {3, 4}}}}, {"", {{1, 1}}}};
  rows_ = {.state_starts_32 = state_starts_32_, .choice_starts_32 = choice_starts_32_};
  EXPECT_EQ(Convert().Choices(0), wanted);
  rows_ = {.state_starts = state_starts_, .choice_starts_32 = choice_starts_32_};
  EXPECT_EQ(Convert().Choices(0), wanted);
  rows_ = {.choice_starts_32 = choice_starts_32_};
  EXPECT_EQ(Convert().state_count(), 3);
}

TEST_F(HostArraysTest, RewardsAndInitialDistributionsArrive) {
  const std::vector<double> of_states = {0, 1 - 0.9};
  const std::vector<Rational> of_choices = {{1, 3}, 0, -2};
  const std::vector<double> times = {2, 2, 3};
  rows_.rewards = {{"cost", {.states = of_states, .exact_choices = of_choices}},
                   {"time", {.choices = times, .exact_states = std::span(of_choices).first(2)}},
                   {"unused", {}}};
  rows_.initial_states = {1};
  rows_.initial_distributions = {{{1, {1, 3}}, {0, {2, 3}}}};
  const Model model = Convert();
  EXPECT_THAT(model.RewardNames(), testing::ElementsAre("cost", "time", "unused"));
  EXPECT_EQ(model.StateRewards(0), (Rewards{{"time", {1, 3}}}));
  EXPECT_EQ(model.StateRewards(1), (Rewards{{"cost", {1, 10}}}));
  EXPECT_EQ(model.Choices(0)[0].rewards, (Rewards{{"cost", {1, 3}}, {"time", 2}}));
  EXPECT_EQ(model.Choices(0)[1].rewards, (Rewards{{"time", 2}}));
  EXPECT_EQ(model.Choices(1)[0].rewards, (Rewards{{"cost", -2}, {"time", 3}}));
  EXPECT_EQ(model.initial_distributions(),
            (std::vector<Distribution>{{{1, 1}}, {{0, {2, 3}}, {1, {1, 3}}}}));
}

TEST_F(HostArraysTest, CountsAreDividedExactly) {
  rows_.counts = true;
  values_ = {1, 123'456'789'012'345, 7, 0};
  const Model model = Convert();
  EXPECT_EQ(model.Choices(0)[0].distribution[0].probability, Rational(1, 123'456'789'012'346));
  EXPECT_EQ(model.Choices(0)[1].distribution, (Distribution{{1, 1}}));
  EXPECT_EQ(model.Choices(1)[0].distribution, Distribution());
  EXPECT_FALSE(model.HasFullDistributions());
  EXPECT_EQ(model.rounding(), 0);

  // Weights that nearly sum to 1 are divided too, and not mended.
  values_ = {0.2500000017, 0.75, 1 - 0.9, 1};
  const Model weighted = Convert();
  EXPECT_EQ(weighted.Choices(0)[0].distribution[0].probability,
            Rational(2'500'000'017, 10'000'000'017));
  EXPECT_GT(weighted.rounding(), 0);
}

TEST_F(HostArraysTest, InconsistentArraysAreRefusedWithTheirCause) {
  rows_.state_starts_32 = state_starts_32_;
  ExpectRefusal("either state_starts or state_starts_32");
  rows_.choice_starts_32 = choice_starts_32_;
  ExpectRefusal("either choice_starts or choice_starts_32");
  const std::vector<std::uint32_t> descending = {0, 3, 2, 4};
  rows_ = {.choice_starts_32 = descending};
  ExpectRefusal("choice_starts must ascend");
  rows_ = {.choice_starts = choice_starts_, .state_starts_32 = choice_starts_32_};
  ExpectRefusal("state_starts must ascend from 0 to the number of choices");

  const std::vector<double> doubles = {1, std::nan("")};
  const std::vector<Rational> fractions = {1, 2};
  rows_.rewards["cost"].states = doubles;
  ExpectRefusal("at state 1: an infinity or a NaN");
  rows_.rewards["cost"].exact_choices = fractions;
  ExpectRefusal("have 2 values, but there are 3 choices");
  rows_.rewards["cost"] = {.states = doubles, .exact_states = fractions};
  ExpectRefusal("both as doubles and as fractions");
  rows_.initial_distributions = {{{0, 1}}, {{2, 1}}};
  ExpectRefusal("in initial distribution 1: there is no state 2");
  rows_.initial_distributions = {{{0, 1}, {1, 1}}};
  ExpectRefusal("more than 1");
  rows_.labels["goal"] = {2};
  ExpectRefusal("goal");

  rows_.counts = true;
  values_[3] = -1;
  ExpectRefusal("in choice 2, of state 1: the count");
  rows_.counts = true;
  values_[3] = HUGE_VAL;
  ExpectRefusal("in choice 2, of state 1: an infinity");
}

}  // namespace
}  // namespace epsim::test
