// A host's doubles, counts and arrays.
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <cmath>
#include <limits>
#include <numeric>

#include "tests/oracle/samples.h"

namespace epsim::test {
namespace {

constexpr StateId kHostStates = 8;

struct HostRow {
  std::vector<StateId> targets;
  std::vector<double> values;
};

// As a host makes one: weights over their sum. Targets repeat, and some weights are 0 or tiny.
HostRow RandomHostRow(Dice& dice) {
  HostRow row;
  for (std::uint32_t left = 1 + dice.Below(6); left > 0; --left) {
    row.targets.push_back(dice.Below(kHostStates));
    const double weight = dice.Below(dice.OneIn(3) ? 4 : 1U << 30U) + (left == 1 ? 1 : 0);
    row.values.push_back(dice.OneIn(20) ? std::ldexp(weight, -80) : weight);
  }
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

}  // namespace
}  // namespace epsim::test
