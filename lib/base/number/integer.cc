#include "base/number/integer.h"

#include <boost/multiprecision/cpp_int.hpp>
#include <limits>
#include <span>

namespace epsim::internal {

using BoostInteger = boost::multiprecision::number<boost::multiprecision::cpp_int_backend<>,
                                                   boost::multiprecision::et_off>;

struct Integer::Big {
  using Limb = boost::multiprecision::limb_type;
  static constexpr int kLimbBits = std::numeric_limits<Limb>::digits;

  BoostInteger value;

  static BoostInteger Widen(absl::int128 small) {
    const absl::int128 magnitude = small < 0 ? -small : small;
    BoostInteger wide = absl::Int128High64(magnitude);
    wide <<= 64U;
    wide |= absl::Int128Low64(magnitude);
    if (small < 0) wide.backend().negate();
    return wide;
  }

  // Of the magnitude, least significant first.
  static std::span<const Limb> LimbsOf(const BoostInteger& value) {
    return {value.backend().limbs(), value.backend().size()};
  }
  static std::size_t Bits(const BoostInteger& value) {
    const auto limbs = LimbsOf(value);
    return limbs.size() * kLimbBits - static_cast<std::size_t>(std::countl_zero(limbs.back()));
  }

  static Integer Wrap(BoostInteger value) {
    Integer result;
    const auto limbs = LimbsOf(value);
    if (Bits(value) <= kSmallBits) {
      for (std::size_t i = limbs.size(); i-- > 0;) {
        result.small_ = result.small_ << kLimbBits | limbs[i];
      }
      if (value.sign() < 0) result.small_ = -result.small_;
    } else {
      result.small_ = HashOf(boost::hash_range(limbs.begin(), limbs.end()));
      result.big_ = std::make_shared<const Big>(Big{std::move(value)});
    }
    return result;
  }

  // As many steps of Euclid's algorithm on x >= y as their leading words determine (Knuth's
  // Algorithm 4.5.2 L). Boost 1.74 takes a pass over both numbers for each bit.
  static void LehmerStep(BoostInteger& x, BoostInteger& y) {
    const std::size_t shift = Bits(x) - 62;
    auto u = static_cast<std::int64_t>(x >> shift);
    auto v = static_cast<std::int64_t>(y >> shift);
    std::int64_t a = 1;
    std::int64_t b = 0;
    std::int64_t c = 0;
    std::int64_t d = 1;
    while (v + c != 0 && v + d != 0 && (u + a) / (v + c) == (u + b) / (v + d)) {
      const std::int64_t quotient = (u + a) / (v + c);
      a = std::exchange(c, a - quotient * c);
      b = std::exchange(d, b - quotient * d);
      u = std::exchange(v, u - quotient * v);
    }
    BoostInteger next = b == 0 ? x % y : x * c + y * d;
    x = b == 0 ? std::move(y) : x * a + y * b;
    y = std::move(next);
  }

  // Applies `operation` to the two values, copying neither if it is big.
  template <class Operation>
  static auto Apply(const Integer& a, const Integer& b, Operation operation) {
    const BoostInteger wide_a = a.big_ ? BoostInteger() : Widen(a.small_);
    const BoostInteger wide_b = b.big_ ? BoostInteger() : Widen(b.small_);
    return operation(a.big_ ? a.big_->value : wide_a, b.big_ ? b.big_->value : wide_b);
  }
};

void Integer::Promote() { *this = Big::Wrap(Big::Widen(small_)); }

Integer Integer::FromDigits(std::string_view digits) {
  constexpr std::size_t kDigitsPerWord = 18;
  Integer value;
  while (!digits.empty()) {
    std::int64_t word = 0;
    std::int64_t scale = 1;
    const std::string_view chunk = digits.substr(0, kDigitsPerWord);
    for (const char digit : chunk) {
      word = word * 10 + (digit - '0');
      scale *= 10;
    }
    value = value * scale + word;
    digits.remove_prefix(chunk.size());
  }
  return value;
}

std::string Integer::ToString() const {
  if (BitLength() < 64) return std::to_string(static_cast<std::int64_t>(small_));
  return big_ ? big_->value.str() : Big::Widen(small_).str();
}

std::size_t Integer::BigBitLength() const { return Big::Bits(big_->value); }

Integer Integer::BigSum(const Integer& a, const Integer& b) {
  return Big::Wrap(Big::Apply(a, b, std::plus<>()));
}

Integer Integer::BigDifference(const Integer& a, const Integer& b) {
  return Big::Wrap(Big::Apply(a, b, std::minus<>()));
}

int Integer::BigCompare(const Integer& a, const Integer& b) {
  return Big::Apply(a, b, [](const auto& x, const auto& y) { return x.compare(y); });
}

Integer Integer::BigProduct(const Integer& a, const Integer& b) {
  return Big::Wrap(Big::Apply(a, b, std::multiplies<>()));
}

Integer Integer::BigQuotient(const Integer& a, const Integer& b) {
  return b == 1 ? a : Big::Wrap(Big::Apply(a, b, std::divides<>()));
}

Integer Integer::BigRemainder(const Integer& a, const Integer& b) {
  return Big::Wrap(Big::Apply(a, b, std::modulus<>()));
}

Integer Gcd(const Integer& a, const Integer& b) {
  if (a.big_ && b.big_) {
    BoostInteger x = abs(a.big_->value);
    BoostInteger y = abs(b.big_->value);
    if (x < y) x.swap(y);
    while (y != 0 && Integer::Big::Bits(y) > Integer::kSmallBits) Integer::Big::LehmerStep(x, y);
    return Gcd(Integer::Big::Wrap(std::move(x)), Integer::Big::Wrap(std::move(y)));
  }
  if (a.big_) return b == 0 ? Abs(a) : Gcd(b, a % b);
  if (b.big_) return Gcd(b, a);
  absl::int128 x = a.small_ < 0 ? -a.small_ : a.small_;
  absl::int128 y = b.small_ < 0 ? -b.small_ : b.small_;
  while (y != 0 && absl::Int128High64(x | y) != 0) x = std::exchange(y, x % y);
  if (y == 0) return Integer(x);
  return WordGcd(absl::Int128Low64(x), absl::Int128Low64(y));
}

Integer Power(Integer base, std::uint64_t exponent) {
  Integer result = 1;
  for (; exponent != 0; exponent /= 2) {
    if (exponent % 2 != 0) result = result * base;
    if (exponent > 1) base = base * base;
  }
  return result;
}

}  // namespace epsim::internal
