// The probabilities of a model being read, and the rule that makes its rows
// sum to what they should.
#ifndef EPSIM_MODEL_PROBABILITIES_H_
#define EPSIM_MODEL_PROBABILITIES_H_

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <string_view>
#include <utility>
#include <vector>

#include "base/context.h"
#include "base/number/decimal.h"
#include "base/number/integer.h"
#include "base/tables.h"
#include "epsim/error.h"
#include "model/graph.h"
#include "model/written_values.h"

namespace epsim::internal {

// Which rows are accepted. One that misses 1 by at most 1e-5 may be mended:
// its largest entries then share the residue.
enum class RowRule {
  kFull,        // Rows sum to 1, mended if need be: PRISM's and Storm's formats.
  kFullOrLess,  // At most 1; mended if above, or if it has a long decimal.
  kAsWritten,   // At most 1; mended only if above and it has a long decimal.
};

// How far below 0 the errors of doubles may take a probability: 1 - 0.8 - 0.2 is -6e-17.
inline constexpr double kLargestResidue = 1e-12;

[[noreturn]] void RefuseNegativeRate(const Rational& rate, ErrorKind kind = ErrorKind::kBadInput);

class Probabilities {
 public:
  Probabilities(NumberRule numbers, RowRule rows, Context& context)
      : context_(context), numbers_(numbers), rows_(rows), values_(context) {}

  void Reserve(std::size_t count) { values_.Reserve(count); }
  void Expect(std::size_t count) { values_.Expect(count); }

  // Each throws Error, without a location, for a malformed or negative number. A decimal or a
  // double that is only a residue is 0.
  ValueId Read(std::string_view text);
  ValueId FromDouble(double value) {
    return value < 0 ? AddNegative(ReadDouble(value, numbers_)) : Add(ReadDouble(value, numbers_));
  }
  ValueId Exact(const Rational& value) { return Add({.value = value}); }
  ValueId Add(WrittenNumber number);

  const Rational& operator[](ValueId id) const { return values_[id]; }
  std::vector<Rational> TakeFor(Graph& graph) && { return std::move(values_).TakeFor(graph); }
  // As a rounded decimal is.
  bool IsLong(ValueId id) const { return values_.spelling(id).is_long; }
  NumberRule numbers() const { return numbers_; }

  // From now on, a row that has any mass is scaled to sum to 1, whatever the row rule.
  void NormalizeRows() { normalizes_ = true; }

  // What `row` leaves of 1. Throws Error if it exceeds 1, unless rows are normalized.
  ValueId Remainder(Entries row);

  // Sorts `row` by target, adds up repeats, drops zeros and applies the row
  // rule. Returns the new length, or throws Error if the sum is not allowed.
  std::size_t TidyRow(std::span<Entry> row) {
    const bool is_certain = row.size() == 1 && row[0].value == certain_;  // Most real rows.
    return is_certain ? 1 : TidyAnyRow(row);
  }

  // Sorts a row of rates likewise, and puts the probabilities of its jumps in their place. Returns
  // the new length, and the exit rate.
  std::pair<std::size_t, Rational> TidyRates(std::span<Entry> row);
  // For an exit rate that is read apart from its row.
  void NoteError(double share) { worst_error_ = std::max(worst_error_, share); }

  bool all_full() const { return all_full_; }
  void set_all_full(bool all_full) { all_full_ = all_full; }  // When rows are taken back.
  Rational Rounding() const { return RoundUp(worst_error_); }

 private:
  // A mass, as units / one. The denominators of its own row divide `one`.
  struct RowMass {
    Integer units;
    Integer one;
  };

  ValueId AddNegative(WrittenNumber number);
  std::optional<std::uint64_t> SumInWords(Entries row);
  RowMass SumInIntegers(Entries row);
  RowMass Sum(Entries row);
  std::size_t TidyAnyRow(std::span<Entry> row);
  std::size_t Merge(std::span<Entry> row);
  double Scale(std::span<Entry> row, const RowMass& sum);
  double Mend(std::span<Entry> row, const RowMass& sum, bool has_long);
  std::optional<double> MendDecimals(std::span<Entry> row, std::uint64_t units);

  Context& context_;
  NumberRule numbers_;
  RowRule rows_;
  bool normalizes_ = false;
  WrittenValues values_;
  // What SumInWords counted as 1. The next row starts from it, since it mostly serves again.
  std::uint64_t word_one_ = 1;
  // The last row of one entry that Remainder was asked about, and the answer.
  std::pair<ValueId, ValueId> complement_ = {kNone, kNone};
  ValueId certain_ = kNone;                                // A value that is 1, and was written so.
  HashMap<std::pair<ValueId, Rational>, ValueId> shares_;  // Of recent rates, in their exit rates.
  bool all_full_ = true;
  double worst_error_ = 0;
};

}  // namespace epsim::internal

#endif  // EPSIM_MODEL_PROBABILITIES_H_
