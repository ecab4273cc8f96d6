// Rows are summed over their own denominators, in words where those fit.
#include <gtest/gtest.h>

#include <algorithm>
#include <array>
#include <vector>

#include "base/number/fraction.h"
#include "model/model_data.h"
#include "tests/oracle/samples.h"

namespace epsim::test {
namespace {

// State s has the row rows[s], to the states 0, 1, and so on.
template <class Number>
Model ChainOfRows(const std::vector<std::vector<Number>>& rows, const Limits& limits = {}) {
  std::vector<std::uint64_t> starts = {0};
  std::vector<SparseEntry<Number>> entries;
  for (const std::vector<Number>& row : rows) {
    for (std::size_t i = 0; i < row.size(); ++i) entries.push_back({i, row[i]});
    starts.push_back(entries.size());
  }
  return FromSparseRows(
      {.choice_starts = starts}, [&](std::size_t i) { return entries[i]; }, limits);
}

// A row that misses 1 by nothing, by next to nothing, or by all that is allowed.
std::vector<Rational> NearlyFullRow(Dice& dice) {
  const std::array<Rational, 7> sizes = {
      10, 1000, 1'000'000'000, INT64_MAX / 100, INT64_MAX, UINT64_MAX, Rational::Parse("1e30")};
  const auto small_part = [&] {
    const Rational denominator = sizes[dice.Below(sizes.size())] - dice.Below(3);
    return internal::Ratio(internal::FloorTimes(denominator / (5 + dice.Below(3)), 1), 1) /
           denominator;
  };
  std::vector<Rational> row;
  Rational rest = 1 + std::array<Rational, 3>{0, {1, 100'000}, 1 / sizes.back()}[dice.Below(3)] *
                          (dice.OneIn(2) ? 1 : -1);
  for (auto parts = 1 + dice.Below(3); parts > 0; --parts) {
    rest = rest - row.emplace_back(small_part());
  }
  const std::uint32_t sharers = 1 + dice.Below(3);
  row.insert(row.end(), sharers, rest / sharers);
  return row;
}

TEST(RowSumTest, TheLargestEntriesShareWhatARowMisses) {
  for (const std::uint64_t seed : Seeds(100)) {
    Dice dice(seed);
    std::vector<std::vector<Rational>> rows(20);
    std::ranges::generate(rows, [&] { return NearlyFullRow(dice); });
    const Model model = ChainOfRows(rows);
    Rational worst;
    for (StateId s = 0; s < rows.size(); ++s) {
      Rational residue = 1;
      for (const Rational& value : rows[s]) residue = residue - value;
      worst = std::max({worst, residue, -residue});
      const Rational largest = std::ranges::max(rows[s]);
      const Rational mended = largest + residue / std::ranges::count(rows[s], largest);
      Distribution wanted;
      for (const Rational& value : rows[s]) {
        wanted.push_back({static_cast<StateId>(wanted.size()), value == largest ? mended : value});
      }
      EXPECT_EQ(model.Choices(s)[0].distribution, wanted);
    }
    EXPECT_GE(model.rounding(), worst);
    EXPECT_LE(model.rounding(), 2 * worst);
  }
}

TEST(RowSumTest, ARowJustPastTheToleranceIsRefused) {
  for (const Rational& miss :
       {Rational(1, 99'999), Rational(1, 100'000) + Rational::Parse("1e-40")}) {
    for (const Rational& second : {Rational(2, 3) + miss, Rational(2, 3) - miss}) {
      EXPECT_EQ(FaultOf([&] {
                  ChainOfRows<Rational>({{{1, 3}, second}, {1}});
                }),
                ErrorKind::kBadInput);
    }
  }
}

TEST(RowSumTest, NoDenominatorIsCommonToAllRows) {
  std::vector<std::vector<Rational>> rows;
  for (std::int64_t total = INT64_MAX; rows.size() < 5000; --total) {
    rows.push_back({{1, total}, {total - 1, total}});
  }
  const Model model = ChainOfRows(rows, {.memory = 1 << 20});
  EXPECT_EQ(model.Choices(4999)[0].distribution[0].probability, Rational(1, INT64_MAX - 4999));
  EXPECT_EQ(model.rounding(), 0);
  EXPECT_EQ(FaultOf([&] { ChainOfRows(rows, {.memory = 300'000}); }), ErrorKind::kOutOfMemory);
}

TEST(RowSumTest, FrequenciesAreKeptAsTheyAre) {
  for (const std::uint64_t seed : Seeds(10)) {
    Dice dice(seed);
    std::vector<std::vector<Rational>> rows(50);
    for (std::vector<Rational>& row : rows) {
      const std::int64_t total =
          (200 + dice.Below(200)) * (seed % 2 == 0 ? 1 : INT64_C(20'000'000));
      const std::int64_t first = 1 + dice.Below(90);
      const std::int64_t second = 1 + dice.Below(90);
      row = {{first, total}, {second, total}, {total - first - second, total}};
    }
    const Model model = ChainOfRows(rows);
    EXPECT_EQ(model.rounding(), 0);
    for (StateId s = 0; s < rows.size(); ++s)
      ASSERT_EQ(model.Choices(s)[0].distribution[2].probability, rows[s][2]);
  }
}

TEST(RowSumTest, AValueThatReturnsAfterManyOthersIsKeptOnce) {
  constexpr std::int64_t kTotal = 120'001;
  std::vector<std::vector<Rational>> rows;
  for (std::int64_t count = 1; count < kTotal; ++count) {
    rows.push_back({{count, kTotal}, {kTotal - count, kTotal}});
  }
  const Model model = ChainOfRows(rows);
  EXPECT_EQ(internal::DataOf(model).values.size(), kTotal - 1);
  for (StateId s = 0; s < rows.size(); s += 97) {
    EXPECT_EQ(model.Choices(s)[0].distribution, (Distribution{{0, rows[s][0]}, {1, rows[s][1]}}));
  }
}

TEST(RowSumTest, TwoSpellingsOfAValueAreOneValueWithTwoErrors) {
  const Model model = ChainOfRows<double>({{0.1, 0.9}, {1 - 0.9, 0.9}, {0.9, 1 - 0.9}});
  EXPECT_EQ(internal::DataOf(model).values, (std::vector<Rational>{{1, 10}, {9, 10}}));
  EXPECT_GE(model.rounding(), Rational::Parse("2e-17"));
  EXPECT_EQ(ChainOfRows<double>({{0.1, 0.9}, {0.9, 0.1}}).rounding(), 0);
}

}  // namespace
}  // namespace epsim::test
