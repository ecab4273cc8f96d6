#include "base/number/mass_table.h"

#include <algorithm>
#include <numeric>

#include "base/large.h"

namespace epsim::internal {
namespace {

constexpr Mass kGreatestOne = Mass{1} << 60U;
constexpr Mass kDecimalOne = 1'000'000'000'000'000'000;

}  // namespace

void UnitChooser::Add(const Rational& probability) {
  if (!common_) return;
  if (Denominator(probability) > kGreatestOne) return common_.reset();
  const auto denominator = static_cast<Mass>(Denominator(probability).small());
  if (*common_ % denominator == 0) return;
  const Mass factor = denominator / std::gcd(*common_, denominator);
  common_ = factor <= kGreatestOne / *common_ ? std::optional(*common_ * factor) : std::nullopt;
}

Mass UnitChooser::One() const {
  if (!common_) return kDecimalOne;
  Mass one = *common_;
  for (const Mass factor : {10, 2}) {
    while (one <= kGreatestOne / factor) one *= factor;
  }
  return one;
}

auto MassTable::Divide(const Rational& value) const -> Division {
  const Integer product = Numerator(value) * one_;
  const Integer quotient = product / Denominator(value);
  const bool is_whole = quotient * Denominator(value) == product;
  return {static_cast<Mass>(quotient.small()) - (product < 0 && !is_whole ? 1 : 0), is_whole};
}

std::optional<Integer> MassTable::CommonDenominator() const {
  constexpr std::size_t kMostBits = 192;
  if (all_whole()) return one_ / grain_;
  Integer common = 1;
  for (const Rational& value : exact_) {
    if (common % Denominator(value) != 0) common = Lcm(common, Denominator(value));
    if (common.BitLength() > kMostBits) return std::nullopt;
  }
  return common;
}

void MassTable::Reserve(std::size_t count) {
  ReserveLarge(masses_, count);
  ReserveLarge(exact_, count);
  is_whole_.reserve(count);
}

ValueId MassTable::Append(const Rational& value, Division division) {
  masses_.push_back(division.quotient);
  exact_.push_back(value);
  is_whole_.push_back(division.is_whole ? 1 : 0);
  if (grain_ > 1 && division.quotient % grain_ != 0) grain_ = std::gcd(grain_, division.quotient);
  return size() - 1;
}

ValueId MassTable::Intern(const Rational& value) { return Intern(value, Divide(value)); }

// Dividing comes first, so that the tables grow only once and the lookups' cache misses overlap.
std::vector<ValueId> MassTable::InternAll(std::span<const Rational> values) {
  std::vector<Division> divisions;
  divisions.reserve(values.size());
  for (const Rational& value : values) divisions.push_back(Divide(value));
  const auto whole =
      static_cast<std::size_t>(std::ranges::count(divisions, true, &Division::is_whole));
  whole_ids_.reserve(whole_ids_.size() + whole);
  rounded_ids_.reserve(rounded_ids_.size() + values.size() - whole);
  std::vector<ValueId> ids(values.size());
  for (std::size_t i = 0; i < values.size(); ++i) ids[i] = Intern(values[i], divisions[i]);
  return ids;
}

ValueId MassTable::Intern(const Rational& value, Division division) {
  const ValueId id = division.is_whole
                         ? whole_ids_.try_emplace(division.quotient, size()).first->second
                         : rounded_ids_.try_emplace(value, size()).first->second;
  return id < size() ? id : Append(value, division);
}

ValueId MassTable::InternUnits(Mass mass) {
  const ValueId id = whole_ids_.try_emplace(mass, size()).first->second;
  return id < size() ? id : Append(ToRational(mass), {mass, true});
}

std::optional<ValueId> MassTable::Find(const Rational& value) const {
  if (const Division division = Divide(value); division.is_whole)
    return FindUnits(division.quotient);
  const auto found = rounded_ids_.find(value);
  return found == rounded_ids_.end() ? std::nullopt : std::optional(found->second);
}

std::optional<ValueId> MassTable::FindUnits(Mass mass) const {
  const auto found = whole_ids_.find(mass);
  return found == whole_ids_.end() ? std::nullopt : std::optional(found->second);
}

}  // namespace epsim::internal
