#include "base/number/rate_table.h"

#include <algorithm>

namespace epsim::internal {

RateId RateTable::Intern(const Rational& rate) {
  if (rate == 0) return kNoDelay;
  if (const std::optional<std::uint32_t> known = exact_.Find(rate)) return *known + 1;
  const Integer numerator = Numerator(rate);
  const Integer denominator = Denominator(rate);
  auto exponent = static_cast<std::int64_t>(numerator.BitLength() - denominator.BitLength());
  const auto power = [](std::int64_t bits) {
    return Power(Integer(2), static_cast<std::uint64_t>(std::max<std::int64_t>(bits, 0)));
  };
  Integer leading = numerator * power(63 - exponent) / (denominator * power(exponent - 63));
  if (leading.BitLength() > 63) {
    leading = leading / 2;
    ++exponent;
  }
  magnitudes_.resize(size());
  magnitudes_.back() = {exponent, static_cast<std::uint64_t>(leading.small())};
  if (empty() || rate < least_) least_ = rate;
  most_bits_ = std::max(most_bits_, numerator.BitLength() + denominator.BitLength());
  return exact_.Intern(rate) + 1;
}

Thinning RateTable::RatioOf(RateId slow, RateId fast) const {
  const auto [low, small] = magnitudes_[slow - 1];
  const auto [high, large] = magnitudes_[fast - 1];
  const auto ratio = static_cast<std::uint64_t>((absl::uint128(small) << Thinning::kBits) / large);
  return Thinning(high - low < 64 ? ratio >> static_cast<unsigned>(high - low) : 0);
}

}  // namespace epsim::internal
