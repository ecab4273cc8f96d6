// Probabilities as machine words, each beside its exact fraction.
//
// The engines add and compare masses: whole numbers of a unit near 2^-60, rounded down. The unit
// divides every probability if it can, and sums are then exact. Otherwise a sum of k masses is off
// by less than k units, and only a comparison that close is settled in fractions.
#ifndef EPSIM_BASE_NUMBER_MASS_TABLE_H_
#define EPSIM_BASE_NUMBER_MASS_TABLE_H_

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "base/number/fraction.h"
#include "base/number/rate_table.h"
#include "base/tables.h"

namespace epsim::internal {

using Mass = std::int64_t;
using ValueId = std::uint32_t;

// Finds how many units make 1.
class UnitChooser {
 public:
  void Add(const Rational& probability);
  // A multiple of all the denominators if there is one, with room for later decimals; else 10^18.
  Mass One() const;

 private:
  std::optional<Mass> common_ = 1;
};

// The distinct probabilities of one problem, and its exit rates. Equal ones have equal ids.
class MassTable {
 public:
  explicit MassTable(Mass one = UnitChooser().One()) : one_(one), grain_(one) {}

  Mass one() const { return one_; }
  // Far above every deficit: what a missing action costs.
  Mass never() const { return 2 * one_; }

  ValueId size() const { return static_cast<ValueId>(masses_.size()); }
  Mass operator[](ValueId id) const { return masses_[id]; }
  std::span<const Mass> units() const { return masses_; }  // By id.
  void Prefetch(ValueId id) const { __builtin_prefetch(&masses_[id]); }
  const Rational& exact(ValueId id) const { return exact_[id]; }
  bool is_whole(ValueId id) const { return is_whole_[id] != 0; }
  bool all_whole() const { return rounded_ids_.empty(); }
  // While all are whole, this divides each of them, and so every deficit.
  Mass grain() const { return grain_; }

  // Whether every choice over this table is known to have mass 1. Its owner says so.
  bool all_rows_full() const { return all_rows_full_; }
  void SetAllRowsFull(bool all_full) { all_rows_full_ = all_full; }

  RateTable& rates() { return rates_; }
  const RateTable& rates() const { return rates_; }

  // Of all the values, unless it would be unwieldy.
  std::optional<Integer> CommonDenominator() const;

  void Reserve(std::size_t count);
  ValueId Intern(const Rational& value);
  std::vector<ValueId> InternAll(std::span<const Rational> values);
  ValueId InternUnits(Mass mass);
  std::optional<ValueId> Find(const Rational& value) const;
  std::optional<ValueId> FindUnits(Mass mass) const;

  Mass Floor(const Rational& value) const { return Divide(value).quotient; }
  bool IsWhole(const Rational& value) const { return Divide(value).is_whole; }
  Rational ToRational(Mass mass) const { return Ratio(mass, one_); }

  std::size_t Bytes() const { return (masses_.size() + rates_.size()) * kBytesPerValue; }
  static constexpr std::size_t kBytesPerValue = 80;

 private:
  struct Division {
    Mass quotient;
    bool is_whole;
  };

  Division Divide(const Rational& value) const;
  ValueId Intern(const Rational& value, Division division);
  ValueId Append(const Rational& value, Division division);

  Mass one_;
  Mass grain_;
  bool all_rows_full_ = false;
  std::vector<Mass> masses_;
  std::vector<Rational> exact_;
  std::vector<std::uint8_t> is_whole_;
  HashMap<Mass, ValueId> whole_ids_;
  HashMap<Rational, ValueId> rounded_ids_;
  RateTable rates_;
};

}  // namespace epsim::internal

#endif  // EPSIM_BASE_NUMBER_MASS_TABLE_H_
