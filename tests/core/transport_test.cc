#include "core/flow/transport.h"

#include <gtest/gtest.h>

#include <numeric>

#include "base/number/mass_table.h"
#include "tests/oracle/samples.h"

namespace epsim::internal {
namespace {

// Few units and few different costs, so that most problems are degenerate.
struct Shipping {
  explicit Shipping(test::Dice& dice) : from(1 + dice.Below(5)), to(1 + dice.Below(5)) {
    for (Mass& amount : from) amount = dice.Below(3);
    for (Mass& amount : to) amount = dice.Below(3);
    while (!dice.OneIn(4) && Total(from) != Total(to))
      ++(Total(from) < Total(to) ? from : to).back();
  }

  static Mass Total(const std::vector<Mass>& side) {
    return std::accumulate(side.begin(), side.end(), Mass{0});
  }

  void DrawCosts(test::Dice& dice) {
    const Cost unit = dice.OneIn(2) ? 1 : Cost{1} << 52U;
    const std::size_t kinds = dice.OneIn(2) ? 3 : 20;
    costs.resize(from.size() * to.size());
    for (Cost& cost : costs) cost = unit * dice.Below(kinds);
  }

  // Tries every sink for each unit in turn, and leaving it behind while there is a surplus.
  Cost Cheapest() const {
    using Unused = std::pair<std::vector<Mass>, Mass>;  // Room, and surplus.
    std::map<Unused, Cost> best = {{{to, std::max<Mass>(0, Total(from) - Total(to))}, 0}};
    for (std::size_t i = 0; i < from.size(); ++i) {
      for (Mass unit = 0; unit < from[i]; ++unit) {
        for (const auto& [left, cost] : std::exchange(best, {})) {
          for (std::size_t j = 0; j <= to.size(); ++j) {
            Unused next = left;
            if (--(j < to.size() ? next.first[j] : next.second) < 0) continue;
            Cost& known = best.try_emplace(next, INT64_MAX).first->second;
            known = std::min(known, cost + (j < to.size() ? costs[i * to.size() + j] : 0));
          }
        }
      }
    }
    return std::ranges::min_element(best, {}, &std::pair<const Unused, Cost>::second)->second;
  }

  // The cost of the plan, which must ship all that it can and no more.
  Cost Solve(Transport<Mass>& transport, std::uint32_t* basis) const {
    std::vector<Mass> supply = from;
    std::vector<Mass> room = to;
    Cost sum = 0;
    const auto cost = [&](std::size_t i, std::size_t j) { return costs.at(i * to.size() + j); };
    transport.Solve(
        {from, Total(from)}, {to, Total(to)}, cost, basis,
        [&](std::size_t i, std::size_t j, Mass amount) {
          EXPECT_GE(std::min({amount, supply.at(i) -= amount, room.at(j) -= amount}), 0);
          sum += amount * cost(i, j);
        });
    EXPECT_EQ(std::min(Total(supply), Total(room)), 0);
    return sum;
  }

  std::vector<Mass> from;
  std::vector<Mass> to;
  std::vector<Cost> costs;
};

TEST(TransportTest, FindsTheCheapestPlanColdWarmAndInClosedForm) {
  Context context;
  Pulse pulse(context);
  Statistics with;
  Statistics without;
  Transport<Mass> closed(true, pulse, with);
  Transport<Mass> simplex(false, pulse, without);
  for (const std::uint64_t seed : test::Seeds(150)) {
    test::Dice dice(seed);
    Shipping problem(dice);
    std::vector<std::uint32_t> basis(
        Transport<Mass>::BasisSize(problem.from.size(), problem.to.size()), kNoBasis);
    for (int round = 0; round < 3; ++round) {
      problem.DrawCosts(dice);
      const Cost cheapest = problem.Cheapest();
      ASSERT_EQ(problem.Solve(closed, nullptr), cheapest) << seed;
      ASSERT_EQ(problem.Solve(simplex, nullptr), cheapest) << seed;
      ASSERT_EQ(problem.Solve(simplex, basis.data()), cheapest) << seed;
      const std::uint64_t pivots = without.augmentations;
      ASSERT_EQ(problem.Solve(simplex, basis.data()), cheapest) << seed;
      ASSERT_EQ(without.augmentations, pivots) << seed;
    }
  }
  EXPECT_GT(with.closed_forms, 0);
  EXPECT_EQ(with.networks_reused, 0);
  EXPECT_EQ(without.closed_forms, 0);
  EXPECT_GT(without.networks_reused, 0);
  EXPECT_GT(without.augmentations, 0);
}

// In an assignment nearly half of the arcs of every basis carry nothing.
TEST(TransportTest, FindsAPlantedAssignment) {
  Context context;
  Pulse pulse(context);
  Transport<Mass> transport(true, pulse, context.statistics());
  for (const std::uint64_t seed : test::Seeds(10)) {
    constexpr std::size_t kSize = 31;
    test::Dice dice(seed);
    Shipping problem(dice);
    problem.from = problem.to = std::vector<Mass>(kSize, 1);
    problem.costs.resize(kSize * kSize);
    // Every plan pays each sink's toll once, and these mislead the greedy start.
    Cost tolls = 0;
    for (std::size_t j = 0; j < kSize; ++j) {
      const Cost toll = dice.Below(100);
      tolls += toll;
      for (std::size_t i = 0; i < kSize; ++i)
        problem.costs[i * kSize + j] = toll + (i == (7 * j + seed) % kSize ? 0 : dice.Below(9));
    }
    EXPECT_EQ(problem.Solve(transport, nullptr), tolls) << seed;
  }
}

}  // namespace
}  // namespace epsim::internal
