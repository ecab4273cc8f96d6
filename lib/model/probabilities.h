// The probabilities of a model being read, and the rule that makes its rows
// sum to what they should.
#ifndef EPSIM_MODEL_PROBABILITIES_H_
#define EPSIM_MODEL_PROBABILITIES_H_

#include <cstddef>
#include <span>
#include <string_view>
#include <vector>

#include "base/interner.h"
#include "model/graph.h"
#include "number/decimal.h"

namespace epsim::internal {

// Which rows are accepted. One that misses 1 by at most 1e-5 may be mended:
// its largest entries then share the residue.
enum class RowRule {
  kFull,        // Rows sum to 1, mended if need be: PRISM's and Storm's formats.
  kFullOrLess,  // At most 1; mended if above, or if it has a long decimal.
  kAsWritten,   // At most 1; mended only if above and it has a long decimal.
};

class Probabilities {
 public:
  Probabilities(NumberRule numbers, RowRule rows) : numbers_(numbers), rows_(rows) {}

  // Each throws Error, without a location, for a malformed or negative number.
  // A text or a value that was seen before costs one lookup.
  ValueId Read(std::string_view text);
  ValueId FromDouble(double value);
  ValueId Exact(const Rational& value);

  const Rational& operator[](ValueId id) const { return values_[id].number.value; }
  std::size_t size() const { return values_.size(); }
  std::size_t Bytes() const;
  NumberRule numbers() const { return numbers_; }

  // From now on, a row that has any mass is scaled to sum to 1, whatever the row rule.
  void NormalizeRows() { normalizes_ = true; }

  // What `row` leaves of 1. Throws Error if it exceeds 1, unless rows are normalized.
  ValueId Remainder(Entries row);

  // Sorts `row` by target, adds up repeats, drops zeros and applies the row
  // rule. Returns the new length, or throws Error if the sum is not allowed.
  std::size_t Settle(std::span<Entry> row) {
    const bool is_certain = row.size() == 1 && row[0].value == certain_;  // Most real rows.
    return is_certain ? 1 : SettleAny(row);
  }

  bool all_full() const { return all_full_; }
  void set_all_full(bool all_full) { all_full_ = all_full; }  // When rows are taken back.
  Rational Rounding() const { return RoundUp(worst_error_); }

 private:
  struct Value {
    WrittenNumber number;
    bool is_zero = false;
    // The value times the common denominator, as that was in `epoch`.
    Integer units = 0;
    std::size_t epoch = 0;
    bool is_summable = false;  // Any number of such `units` add up within 128 bits.
    ValueId complement = kNone;
  };

  ValueId Add(WrittenNumber number);
  ValueId FromUnits(const Integer& units);
  const Integer& Units(ValueId id) {
    Value& value = values_[id];
    if (value.epoch != epoch_) [[unlikely]]
      Rescale(value);
    return value.units;
  }
  void Rescale(Value& value) const;
  Integer Sum(Entries row);
  std::size_t SettleAny(std::span<Entry> row);
  std::size_t Merge(std::span<Entry> row);
  double Scale(std::span<Entry> row, const Integer& sum);
  double Mend(std::span<Entry> row, const Integer& sum, bool has_long);

  NumberRule numbers_;
  RowRule rows_;
  bool normalizes_ = false;
  std::vector<Value> values_;
  HashMap<std::string, ValueId> by_text_;
  HashMap<double, ValueId> by_double_;
  HashMap<Rational, ValueId> by_value_;
  HashMap<Integer, ValueId> by_units_;  // Of this epoch.
  Integer one_ = 1;
  std::size_t epoch_ = 1;         // Advances whenever `one_` grows.
  std::size_t number_bytes_ = 0;  // Of the numerators, denominators and texts.
  ValueId certain_ = kNone;       // A value that is 1, and was written so.
  bool all_full_ = true;
  double worst_error_ = 0;
};

}  // namespace epsim::internal

#endif  // EPSIM_MODEL_PROBABILITIES_H_
