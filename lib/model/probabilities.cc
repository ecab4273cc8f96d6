#include "model/probabilities.h"

#include <algorithm>

#include "base/number/fraction.h"
#include "base/number/short_number.h"

namespace epsim::internal {
namespace {

constexpr std::size_t kMostKeptShares = 1 << 14;
constexpr int kRowTolerance = 100'000;  // One part in this many.
// A larger one that is new mostly counts the samples of its own row, and serves no other.
constexpr std::uint64_t kLargestSharedDenominator = 256;

// Many processors divide half words three times as fast.
std::uint64_t WordQuotient(std::uint64_t a, std::uint64_t b) {
  return (a | b) >> 32U == 0 ? static_cast<std::uint32_t>(a) / static_cast<std::uint32_t>(b)
                             : a / b;
}

[[noreturn]] void RefuseSum(const Rational& sum, RowRule rule) {
  const std::string exact = sum.ToString();
  const std::string rough =
      sum.ToDouble() < 1e-300 ? "less than 1e-300" : Cat("about ", sum.ToDouble());
  std::string cause = Cat("the probabilities sum to ", exact.size() < 24 ? exact : rough);
  if (rule == RowRule::kAsWritten) {
    cause += ", which is more than 1; lower one of them";
  } else if (sum > 1) {
    cause += ", which is more than 1";
  } else {
    cause += ", not 1; if mass is meant to be missing, allow subdistributions";
    throw Error(ErrorKind::kBadInput, cause, {}, {Option::kSubdistributions});
  }
  throw Error(ErrorKind::kBadInput, cause);
}

}  // namespace

void RefuseNegativeRate(const Rational& rate, ErrorKind kind) {
  throw Error(kind, Cat("the rate ", Mention(rate.ToString()),
                        " is negative; leave out the diagonal of a generator matrix"));
}

ValueId Probabilities::Read(std::string_view text) {
  if (text.starts_with('-')) {
    const bool may_be_residue = text.find('/') == std::string_view::npos;
    return may_be_residue ? AddNegative(ReadNumber(text, numbers_))
                          : Add(ReadNumber(text, numbers_));
  }
  const auto hash = static_cast<std::uint32_t>(ByText()(text));
  values_.Prefetch(hash);
  return values_.Add(ReadNumber(text, numbers_), hash);
}

ValueId Probabilities::Add(WrittenNumber number) {
  if (FitsWords(number.value) ? WordsOf(number.value).numerator < 0 : number.value < 0) {
    throw Error(ErrorKind::kBadInput,
                Cat("the probability ", Mention(number.value.ToString()), " is negative"));
  }
  return values_.Add(std::move(number));
}

ValueId Probabilities::AddNegative(WrittenNumber number) {
  if (number.value == 0 || number.value.ToDouble() < -kLargestResidue)
    return Add(std::move(number));
  return Add({.value = 0, .error = number.error + UpperBound(number.value), .is_long = true});
}

// The sum times `word_one_`, which this adjusts. Nothing if either outgrows a word.
std::optional<std::uint64_t> Probabilities::SumInWords(Entries row) {
  std::uint64_t one = std::exchange(word_one_, 1);
  absl::uint128 sum = 0;
  for (const Entry entry : row) {
    const Rational& value = values_[entry.value];
    if (!FitsWords(value)) return std::nullopt;
    const auto [numerator, denominator] = WordsOf(value);
    std::uint64_t units = WordQuotient(one, denominator);
    if (units * denominator != one && sum == 0 && denominator > kLargestSharedDenominator) {
      one = denominator;
      units = 1;
    } else if (units * denominator != one) [[unlikely]] {
      const std::uint64_t shared = WordGcd(one, denominator);
      units = WordQuotient(one, shared);
      sum *= WordQuotient(denominator, shared);
      if (sum > UINT64_MAX || __builtin_mul_overflow(units, denominator, &one)) return std::nullopt;
    }
    sum += absl::uint128{units} * static_cast<std::uint64_t>(numerator);
    if (sum > UINT64_MAX) return std::nullopt;
  }
  word_one_ = one;
  return absl::Uint128Low64(sum);
}

Probabilities::RowMass Probabilities::SumInIntegers(Entries row) {
  RowMass sum = {0, 1};
  for (const Entry entry : row) {
    const Rational& value = values_[entry.value];
    const Integer denominator = Denominator(value);
    const Integer shared = Gcd(sum.one, denominator);
    const Integer units = sum.one / shared;
    if (shared != denominator) sum = {sum.units * (denominator / shared), units * denominator};
    sum.units += Numerator(value) * units;
    context_.Poll(sum.one.BitLength() / 64);
  }
  return sum;
}

Probabilities::RowMass Probabilities::Sum(Entries row) {
  const bool is_fresh = word_one_ == 1;
  std::optional<std::uint64_t> units = SumInWords(row);
  if (!units && !is_fresh) units = SumInWords(row);  // Without the factors of earlier rows.
  return units ? RowMass{*units, word_one_} : SumInIntegers(row);
}

ValueId Probabilities::Remainder(Entries row) {
  const bool is_single = row.size() == 1;
  if (is_single && row[0].value == complement_.first) return complement_.second;
  const auto [units, one] = Sum(row);
  if (units > one && !normalizes_) RefuseSum(Ratio(units, one), RowRule::kAsWritten);
  const ValueId remainder = Exact(units > one ? Rational() : Ratio(one - units, one));
  if (is_single) complement_ = {row[0].value, remainder};
  return remainder;
}

std::size_t Probabilities::Merge(std::span<Entry> row) {
  std::ranges::sort(row, {}, &Entry::target);
  std::size_t length = 0;
  for (std::size_t first = 0, last = 0; first < row.size(); first = last) {
    while (last < row.size() && row[last].target == row[first].target) ++last;
    Entry entry = row[first];
    if (last - first > 1) {
      const auto [units, one] = Sum(row.subspan(first, last - first));
      entry.value = Exact(Ratio(units, one));
    }
    if (values_[entry.value] != Rational()) row[length++] = entry;
  }
  return length;
}

// Both of these return a bound on the change they made.
double Probabilities::Scale(std::span<Entry> row, const RowMass& sum) {
  const Rational mass = Ratio(sum.units, sum.one);
  for (Entry& entry : row) {
    entry.value = Exact(values_[entry.value] / mass);
    context_.Poll(sum.one.BitLength() / 64);
  }
  return UpperBound(mass - 1);
}

double Probabilities::Mend(std::span<Entry> row, const RowMass& sum, bool has_long) {
  const Integer residue = sum.one - sum.units;
  const bool above = residue < 0;
  const bool is_near = Abs(residue) * kRowTolerance <= sum.one;
  // Scaling away the noise of doubles would give each row a long denominator of its own.
  if (normalizes_ && !row.empty() && !(is_near && has_long)) return Scale(row, sum);
  const bool wanted = normalizes_ || rows_ == RowRule::kFull ||
                      (rows_ == RowRule::kFullOrLess ? above || has_long : above && has_long);
  if (!wanted || !is_near) {
    if (above || rows_ == RowRule::kFull) RefuseSum(Ratio(sum.units, sum.one), rows_);
    all_full_ = false;
    return 0;
  }
  const auto value_of = [this](Entry entry) -> const Rational& { return values_[entry.value]; };
  const Rational largest = value_of(*std::ranges::max_element(row, {}, value_of));
  const Integer sharers = std::ranges::count(row, largest, value_of);
  const Integer mended = FloorTimes(largest, sum.one) * sharers + residue;
  if (mended <= 0) RefuseSum(Ratio(sum.units, sum.one), rows_);
  const ValueId id = Exact(Ratio(mended, sum.one * sharers));
  for (Entry& entry : row) {
    if (value_of(entry) == largest) entry.value = id;
  }
  return UpperBound(residue, sum.one);
}

// What Mend does in its usual case, a row of exported doubles with one largest entry. Nothing, and
// no change, in any other.
std::optional<double> Probabilities::MendDecimals(std::span<Entry> row, std::uint64_t units) {
  const std::uint64_t one = word_one_;
  const std::uint64_t gap = std::max(one, units) - std::min(one, units);
  if (gap > one / kRowTolerance || (rows_ == RowRule::kAsWritten && !normalizes_ && units < one)) {
    return std::nullopt;
  }
  Entry* largest = nullptr;
  std::uint64_t most = 0;
  std::uint64_t next_most = 0;
  for (Entry& entry : row) {
    const auto [numerator, denominator] = WordsOf(values_[entry.value]);
    const std::uint64_t own = one / denominator * static_cast<std::uint64_t>(numerator);
    next_most = std::max(next_most, std::min(most, own));
    largest = own > most ? &entry : largest;
    most = std::max(most, own);
  }
  if (most == next_most || units - most >= one) return std::nullopt;
  const std::optional<Rational> mended = DecimalRatio(one - (units - most), one);
  if (!mended) return std::nullopt;
  largest->value = Exact(*mended);
  return static_cast<double>(gap) / static_cast<double>(one) * (1 + 1e-15);
}

std::pair<std::size_t, Rational> Probabilities::TidyRates(std::span<Entry> row) {
  double error = 0;
  for (const Entry entry : row) error += values_.spelling(entry.value).error;
  row = row.first(Merge(row));
  const auto [units, one] = Sum(row);
  const Rational exit_rate = Ratio(units, one);
  if (error > 0 && exit_rate > 0) NoteError(error * UpperBound(1 / exit_rate));
  if (shares_.size() > kMostKeptShares) shares_.clear();
  for (Entry& entry : row) {
    const std::pair key(entry.value, exit_rate);
    const auto known = shares_.find(key);
    entry.value = known != shares_.end() ? known->second : Exact(values_[entry.value] / exit_rate);
    if (known == shares_.end()) shares_.emplace(key, entry.value);
  }
  return {row.size(), exit_rate};
}

std::size_t Probabilities::TidyAnyRow(std::span<Entry> row) {
  if (row.size() == 1 && values_[row[0].value] == 1 && values_.spelling(row[0].value).error == 0) {
    certain_ = row[0].value;
    return 1;
  }
  double error = 0;
  bool has_long = false;
  bool tidy = true;
  for (std::size_t i = 0; i < row.size(); ++i) {
    const WrittenValues::Spelling spelling = values_.spelling(row[i].value);
    error += spelling.error;
    has_long |= spelling.is_long;
    tidy &= values_[row[i].value] != Rational() && (i == 0 || row[i - 1].target < row[i].target);
  }
  if (!tidy) row = row.first(Merge(row));
  if (const std::optional<std::uint64_t> units = SumInWords(row); units != word_one_) {
    if (const auto change = units && has_long ? MendDecimals(row, *units) : std::nullopt) {
      error += *change;
    } else if (const RowMass sum = units ? RowMass{*units, word_one_} : Sum(row);
               sum.units != sum.one) {
      error += Mend(row, sum, has_long);
    }
  }
  worst_error_ = std::max(worst_error_, error);
  return row.size();
}

}  // namespace epsim::internal
