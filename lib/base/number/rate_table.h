// The exit rates of one problem, and how a slower delay is thinned when it answers a faster one.
#ifndef EPSIM_BASE_NUMBER_RATE_TABLE_H_
#define EPSIM_BASE_NUMBER_RATE_TABLE_H_

#include <cstdint>
#include <utility>
#include <vector>

#include "absl/numeric/int128.h"
#include "base/interner.h"
#include "base/number/fraction.h"

namespace epsim::internal {

// Equal rates have equal ids.
using RateId = std::uint32_t;
inline constexpr RateId kNoDelay = 0;

// Multiplies masses by the ratio of two exit rates. Over all the masses of a choice, that is off by
// less than one unit for each, and one more.
class Thinning {
 public:
  static constexpr unsigned kBits = 62;

  Thinning() = default;  // It leaves all as it is.
  explicit Thinning(std::uint64_t factor) : factor_(factor) {}

  bool applies() const { return factor_ != kNothing; }
  std::int64_t operator()(std::int64_t mass) const {
    if (!applies()) return mass;
    return static_cast<std::int64_t>(absl::uint128(static_cast<std::uint64_t>(mass)) * factor_ >>
                                     kBits);
  }

 private:
  static constexpr std::uint64_t kNothing = UINT64_MAX;

  std::uint64_t factor_ = kNothing;  // In units of 2^-kBits.
};

class RateTable {
 public:
  RateId Intern(const Rational& rate);  // 0 gives kNoDelay.
  Rational operator[](RateId id) const { return id == kNoDelay ? 0 : exact_[id - 1]; }
  RateId size() const { return exact_.size() + 1; }
  bool empty() const { return exact_.size() == 0; }
  // If none do, nothing is ever thinned.
  bool any_differ() const { return exact_.size() > 1; }
  const Rational& least() const { return least_; }
  std::size_t most_bits() const { return most_bits_; }  // Of a numerator and its denominator.

  // These three are for two delays, or for two choices that are none.
  bool IsFaster(RateId a, RateId b) const {
    if (a == b) return false;
    const Magnitude& x = magnitudes_[a - 1];
    const Magnitude& y = magnitudes_[b - 1];
    return x == y ? exact_[a - 1] > exact_[b - 1] : x > y;
  }
  Thinning ThinningOf(RateId asking, RateId answering) const {
    return IsFaster(asking, answering) ? RatioOf(answering, asking) : Thinning();
  }
  Rational ExactThinningOf(RateId asking, RateId answering) const {
    return IsFaster(asking, answering) ? exact_[answering - 1] / exact_[asking - 1] : 1;
  }

 private:
  // An exponent of 2, and the leading 63 bits.
  using Magnitude = std::pair<std::int64_t, std::uint64_t>;

  Thinning RatioOf(RateId slow, RateId fast) const;

  Interner<Rational> exact_;
  std::vector<Magnitude> magnitudes_;
  Rational least_;
  std::size_t most_bits_ = 0;
};

}  // namespace epsim::internal

#endif  // EPSIM_BASE_NUMBER_RATE_TABLE_H_
