#include "model/probabilities.h"

#include <algorithm>

namespace epsim::internal {
namespace {

constexpr int kRowTolerance = 100'000;  // One part in this many.
constexpr std::size_t kSummableBits = 80;
constexpr std::size_t kBytesPerValue = 200;

[[noreturn]] void RefuseSum(const Rational& sum, RowRule rule) {
  const std::string exact = sum.ToString();
  std::string cause =
      Cat("the probabilities sum to ", exact.size() < 24 ? exact : Cat("about ", sum.ToDouble()));
  if (rule == RowRule::kAsWritten) {
    cause += ", which is more than 1; lower one of them";
  } else if (sum > 1) {
    cause +=
        ", which is more than 1; if they are rates, this is a CTMC, which epsim cannot compare";
  } else {
    cause +=
        ", not 1; if they are rates, this is a CTMC, which epsim cannot compare; if mass is "
        "meant to be missing, allow subdistributions";
  }
  throw Error(ErrorKind::kBadInput, cause);
}

}  // namespace

std::size_t Probabilities::Bytes() const {
  return values_.size() * (kBytesPerValue + one_.Bytes()) + number_bytes_;
}

ValueId Probabilities::Read(std::string_view text) {
  if (const auto known = by_text_.find(ToAbsl(text)); known != by_text_.end()) return known->second;
  const ValueId id = Add(ReadNumber(text, numbers_));
  by_text_.emplace(std::string(text), id);
  number_bytes_ += text.size();
  return id;
}

ValueId Probabilities::FromDouble(double value) {
  if (const auto known = by_double_.find(value); known != by_double_.end()) return known->second;
  const ValueId id = Add(ReadNumber(ShortestDecimal(value), numbers_));
  by_double_.emplace(value, id);
  return id;
}

ValueId Probabilities::Exact(const Rational& value) {
  if (const auto known = by_value_.find(value); known != by_value_.end()) return known->second;
  const ValueId id = Add({.value = value});
  by_value_.emplace(value, id);
  return id;
}

ValueId Probabilities::Add(WrittenNumber number) {
  const Integer numerator = Numerator(number.value);
  if (numerator < 0) {
    throw Error(ErrorKind::kBadInput,
                Cat("the probability ", Mention(number.value.ToString()), " is negative"));
  }
  if (Integer common = CommonDenominator(one_, number.value); common != one_) {
    one_ = std::move(common);
    ++epoch_;
    by_units_.clear();
  }
  const bool is_zero = numerator == 0;
  number_bytes_ += numerator.Bytes() + Denominator(number.value).Bytes();
  values_.push_back({.number = std::move(number), .is_zero = is_zero});
  return static_cast<ValueId>(values_.size() - 1);
}

ValueId Probabilities::FromUnits(const Integer& units) {
  if (const auto known = by_units_.find(units); known != by_units_.end()) return known->second;
  const ValueId id = Exact(Ratio(units, one_));
  by_units_.emplace(units, id);
  return id;
}

void Probabilities::Rescale(Value& value) const {
  value.units = FloorTimes(value.number.value, one_);
  value.epoch = epoch_;
  value.is_summable = value.units.BitLength() <= kSummableBits;
}

Integer Probabilities::Sum(Entries row) {
  absl::int128 small = 0;
  Integer large;
  for (const Entry entry : row) {
    const Integer& units = Units(entry.value);
    if (values_[entry.value].is_summable) {
      small += units.small();
    } else {
      large += units;
    }
  }
  return large + Integer(small);
}

ValueId Probabilities::Remainder(Entries row) {
  const bool is_single = row.size() == 1;
  if (is_single && values_[row[0].value].complement != kNone) {
    return values_[row[0].value].complement;
  }
  const Integer sum = Sum(row);
  if (sum > one_ && !normalizes_) RefuseSum(Ratio(sum, one_), RowRule::kAsWritten);
  const ValueId remainder = FromUnits(sum > one_ ? Integer(0) : one_ - sum);
  if (is_single) values_[row[0].value].complement = remainder;
  return remainder;
}

std::size_t Probabilities::Merge(std::span<Entry> row) {
  std::ranges::sort(row, {}, &Entry::target);
  std::size_t length = 0;
  for (std::size_t first = 0, last = 0; first < row.size(); first = last) {
    while (last < row.size() && row[last].target == row[first].target) ++last;
    Entry entry = row[first];
    if (last - first > 1) entry.value = FromUnits(Sum(row.subspan(first, last - first)));
    if (!values_[entry.value].is_zero) row[length++] = entry;
  }
  return length;
}

// Both of these return a bound on the change they made.
double Probabilities::Scale(std::span<Entry> row, const Integer& sum) {
  const Rational mass = Ratio(sum, one_);
  for (Entry& entry : row) entry.value = Exact((*this)[entry.value] / mass);
  return UpperBound(mass - 1);
}

double Probabilities::Mend(std::span<Entry> row, const Integer& sum, bool has_long) {
  const bool above = sum > one_;
  const bool is_near = Abs(sum - one_) * kRowTolerance <= one_;
  // Scaling away the noise of doubles would give each row a long denominator of its own.
  if (normalizes_ && !row.empty() && !(is_near && has_long)) return Scale(row, sum);
  const bool wanted = normalizes_ || rows_ == RowRule::kFull ||
                      (rows_ == RowRule::kFullOrLess ? above || has_long : above && has_long);
  if (!wanted || !is_near) {
    if (above || rows_ == RowRule::kFull) RefuseSum(Ratio(sum, one_), rows_);
    all_full_ = false;
    return 0;
  }
  Integer largest;
  for (const Entry entry : row) largest = std::max(largest, Units(entry.value));
  std::vector<Entry*> sharers;
  for (Entry& entry : row) {
    if (Units(entry.value) == largest) sharers.push_back(&entry);
  }
  const Rational residue = Ratio(one_ - sum, one_);
  const Rational mended = Ratio(largest, one_) + residue * Ratio(1, sharers.size());
  if (mended <= Rational()) RefuseSum(Ratio(sum, one_), rows_);
  const ValueId id = Exact(mended);
  for (Entry* entry : sharers) entry->value = id;
  return UpperBound(residue);
}

std::size_t Probabilities::SettleAny(std::span<Entry> row) {
  if (row.size() == 1 && Units(row[0].value) == one_ && values_[row[0].value].number.error == 0) {
    certain_ = row[0].value;
    return 1;
  }
  double error = 0;
  bool has_long = false;
  bool tidy = true;
  for (std::size_t i = 0; i < row.size(); ++i) {
    const Value& value = values_[row[i].value];
    error += value.number.error;
    has_long |= value.number.is_long;
    tidy &= !value.is_zero && (i == 0 || row[i - 1].target < row[i].target);
  }
  if (!tidy) row = row.first(Merge(row));
  if (const Integer sum = Sum(row); sum != one_) error += Mend(row, sum, has_long);
  worst_error_ = std::max(worst_error_, error);
  return row.size();
}

}  // namespace epsim::internal
