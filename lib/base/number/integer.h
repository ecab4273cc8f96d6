// Unbounded integers that cost little while they are small. Boost does the
// large ones, behind this header so that only one file has to compile it.
#ifndef EPSIM_BASE_NUMBER_INTEGER_H_
#define EPSIM_BASE_NUMBER_INTEGER_H_

#include <algorithm>
#include <bit>
#include <compare>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <string>
#include <string_view>
#include <utility>

#include "absl/numeric/int128.h"
#include "base/hash.h"

namespace epsim::internal {

// Stein's algorithm, after one division that evens out the lengths.
inline std::uint64_t WordGcd(std::uint64_t a, std::uint64_t b) {
  if (a == 0 || b == 0) return a | b;
  const int twos = std::countr_zero(a | b);
  a >>= std::countr_zero(a);
  b >>= std::countr_zero(b);
  if (a < b) std::swap(a, b);
  a %= b;
  if (a == 0) return b << twos;
  a >>= std::countr_zero(a);
  while (a != b) {
    const int zeros = std::countr_zero(a - b);
    const std::uint64_t least = std::min(a, b);
    a = (std::max(a, b) - least) >> zeros;
    b = least;
  }
  return a << twos;
}

class Integer {
 public:
  // Magnitudes of up to this many bits are stored in place. Two can be added
  // without overflow.
  static constexpr std::size_t kSmallBits = 126;

  Integer() = default;
  template <std::integral Small>
  Integer(Small value) : small_(value) {}  // NOLINT(*-explicit-*): a drop-in for the built-ins.
  explicit Integer(absl::int128 value) : small_(value) {
    if (!IsSmall(value)) [[unlikely]]
      Promote();
  }

  // `digits` holds only 0 to 9.
  static Integer FromDigits(std::string_view digits);
  std::string ToString() const;

  // Bits in the magnitude; 0 for zero.
  std::size_t BitLength() const { return big_ ? BigBitLength() : BitsOf(small_); }
  // The value, if BitLength() <= kSmallBits.
  absl::int128 small() const { return small_; }
  // Bytes that one copy may keep alive.
  std::size_t Bytes() const { return sizeof(Integer) + (big_ ? 64 + BitLength() / 8 : 0); }

  friend Integer operator+(const Integer& a, const Integer& b) {
    return a.big_ || b.big_ ? BigSum(a, b) : Integer(a.small_ + b.small_);
  }
  friend Integer operator-(const Integer& a, const Integer& b) {
    return a.big_ || b.big_ ? BigDifference(a, b) : Integer(a.small_ - b.small_);
  }
  friend Integer operator-(const Integer& a) { return Integer() - a; }
  friend Integer operator*(const Integer& a, const Integer& b) {
    const bool fits = !a.big_ && !b.big_ && BitsOf(a.small_) + BitsOf(b.small_) <= kSmallBits + 1;
    return fits ? Integer(a.small_ * b.small_) : BigProduct(a, b);
  }
  friend Integer operator/(const Integer& a, const Integer& b) {  // Rounds toward zero.
    if (a.big_ || b.big_) return BigQuotient(a, b);
    if (AreWords(a, b)) return absl::Int128Low64(a.small_) / absl::Int128Low64(b.small_);
    return Integer(a.small_ / b.small_);
  }
  friend Integer operator%(const Integer& a, const Integer& b) {
    if (a.big_ || b.big_) return BigRemainder(a, b);
    if (AreWords(a, b)) return absl::Int128Low64(a.small_) % absl::Int128Low64(b.small_);
    return Integer(a.small_ % b.small_);
  }
  Integer& operator+=(const Integer& other) { return *this = *this + other; }
  Integer& operator-=(const Integer& other) { return *this = *this - other; }

  friend bool operator==(const Integer& a, const Integer& b) {
    return a.small_ == b.small_ && ((!a.big_ && !b.big_) || BigCompare(a, b) == 0);
  }
  friend std::strong_ordering operator<=>(const Integer& a, const Integer& b) {
    if (a.big_ || b.big_) return BigCompare(a, b) <=> 0;
    if (a.small_ == b.small_) return std::strong_ordering::equal;
    return a.small_ < b.small_ ? std::strong_ordering::less : std::strong_ordering::greater;
  }

  friend Integer Gcd(const Integer& a, const Integer& b);

  friend std::size_t hash_value(const Integer& value) {  // NOLINT(readability-identifier-naming)
    return HashOf(absl::Int128Low64(value.small_), absl::Int128High64(value.small_));
  }

 private:
  struct Big;

  static bool IsSmall(absl::int128 value) {
    const absl::int128 limit = absl::int128{1} << kSmallBits;
    return -limit < value && value < limit;
  }
  static std::size_t BitsOf(absl::int128 value) {
    const absl::int128 magnitude = value < 0 ? -value : value;
    const auto high = static_cast<std::uint64_t>(absl::Int128High64(magnitude));
    const int zeros =
        high != 0 ? std::countl_zero(high) : 64 + std::countl_zero(absl::Int128Low64(magnitude));
    return static_cast<std::size_t>(128 - zeros);
  }
  // Whether two small values are both in [0, 2^64).
  static bool AreWords(const Integer& a, const Integer& b) {
    return absl::Int128High64(a.small_ | b.small_) == 0;
  }
  void Promote();
  std::size_t BigBitLength() const;
  static Integer BigSum(const Integer& a, const Integer& b);
  static Integer BigDifference(const Integer& a, const Integer& b);
  static Integer BigProduct(const Integer& a, const Integer& b);
  static Integer BigQuotient(const Integer& a, const Integer& b);
  static Integer BigRemainder(const Integer& a, const Integer& b);
  static int BigCompare(const Integer& a, const Integer& b);

  // Invariant: `big_` is set exactly when the value is not small, and `small_`
  // is then a hash of it. So equal values have equal `small_`.
  absl::int128 small_ = 0;
  std::shared_ptr<const Big> big_;
};

Integer Gcd(const Integer& a, const Integer& b);
inline Integer Abs(const Integer& value) { return value < 0 ? -value : value; }
inline Integer Lcm(const Integer& a, const Integer& b) { return a / Gcd(a, b) * b; }
Integer Power(Integer base, std::uint64_t exponent);

}  // namespace epsim::internal

#endif  // EPSIM_BASE_NUMBER_INTEGER_H_
