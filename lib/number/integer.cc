#include "number/integer.h"

#include <bit>
#include <boost/multiprecision/cpp_int.hpp>
#include <numeric>

#include "absl/hash/hash.h"
#include "absl/types/span.h"

namespace epsim::internal {

using BoostInteger = boost::multiprecision::number<boost::multiprecision::cpp_int_backend<>,
                                                   boost::multiprecision::et_off>;

struct Integer::Big {
  BoostInteger value;

  static BoostInteger Widen(absl::int128 small) {
    return (BoostInteger(absl::Int128High64(small)) * (BoostInteger(1) << 64U)) +
           absl::Int128Low64(small);
  }

  static Integer Wrap(BoostInteger value) {
    Integer result;
    const BoostInteger magnitude = abs(value);
    if (magnitude == 0 || msb(magnitude) < kSmallBits) {
      result.small_ = absl::MakeInt128(static_cast<std::int64_t>(magnitude >> 64U),
                                       static_cast<std::uint64_t>(magnitude & UINT64_MAX));
      if (value < 0) result.small_ = -result.small_;
    } else {
      const auto limbs = absl::MakeSpan(magnitude.backend().limbs(), magnitude.backend().size());
      result.small_ = absl::Hash<decltype(limbs)>()(limbs);
      result.big_ = std::make_shared<const Big>(Big{std::move(value)});
    }
    return result;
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

std::size_t Integer::BitLength() const {
  if (big_) return msb(abs(big_->value)) + 1;
  const absl::int128 magnitude = small_ < 0 ? -small_ : small_;
  const auto high = static_cast<std::uint64_t>(absl::Int128High64(magnitude));
  const int zeros =
      high != 0 ? std::countl_zero(high) : 64 + std::countl_zero(absl::Int128Low64(magnitude));
  return static_cast<std::size_t>(128 - zeros);
}

Integer Integer::BigSum(const Integer& a, const Integer& b) {
  return Big::Wrap(Big::Apply(a, b, std::plus<>()));
}

Integer Integer::BigDifference(const Integer& a, const Integer& b) {
  return Big::Wrap(Big::Apply(a, b, std::minus<>()));
}

int Integer::BigCompare(const Integer& a, const Integer& b) {
  return Big::Apply(a, b, [](const auto& x, const auto& y) { return x.compare(y); });
}

Integer operator*(const Integer& a, const Integer& b) {
  if (!a.big_ && !b.big_ && a.BitLength() + b.BitLength() <= Integer::kSmallBits) {
    return Integer(a.small_ * b.small_);
  }
  return Integer::Big::Wrap(Integer::Big::Apply(a, b, std::multiplies<>()));
}

Integer operator/(const Integer& a, const Integer& b) {
  if (!a.big_ && !b.big_) return Integer(a.small_ / b.small_);
  return Integer::Big::Wrap(Integer::Big::Apply(a, b, std::divides<>()));
}

Integer operator%(const Integer& a, const Integer& b) {
  if (!a.big_ && !b.big_) return Integer(a.small_ % b.small_);
  return Integer::Big::Wrap(Integer::Big::Apply(a, b, std::modulus<>()));
}

Integer Gcd(const Integer& a, const Integer& b) {
  Integer x = Abs(a);
  Integer y = Abs(b);
  while (y != 0 && (x.BitLength() > 64 || y.BitLength() > 64)) x = std::exchange(y, x % y);
  if (y == 0) return x;
  return std::gcd(absl::Int128Low64(x.small_), absl::Int128Low64(y.small_));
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
