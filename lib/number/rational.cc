#include "epsim/rational.h"

#include <cmath>
#include <ostream>

#include "base/out_of_memory.h"
#include "epsim/error.h"
#include "number/decimal.h"
#include "number/fraction.h"

namespace epsim {
namespace internal {

const Fraction& RationalAccess::Parts(const Rational& value) {
  static const Fraction kZero;
  return value.fraction_ ? *value.fraction_ : kZero;
}

Rational RationalAccess::FromLowestTerms(Fraction fraction) {
  Rational result;
  if (fraction.numerator != 0) {
    result.fraction_ = std::make_shared<const Fraction>(std::move(fraction));
  }
  return result;
}

Rational Ratio(const Integer& numerator, const Integer& denominator) {
  if (denominator == 0) throw Error(ErrorKind::kInvalidArgument, "division by zero");
  const Integer common = Gcd(numerator, denominator);
  const Integer divisor = denominator < 0 ? -common : common;
  return RationalAccess::FromLowestTerms({numerator / divisor, denominator / divisor});
}

Rational Power(const Rational& base, std::uint64_t exponent) {
  return RationalAccess::FromLowestTerms(
      {Power(Numerator(base), exponent), Power(Denominator(base), exponent)});
}

Integer FloorTimes(const Rational& value, const Integer& scale) {
  const Integer product = Numerator(value) * scale;
  const Integer& divisor = Denominator(value);
  return product >= 0 ? product / divisor : (product - divisor + 1) / divisor;
}

}  // namespace internal

using internal::Denominator;
using internal::Gcd;
using internal::Integer;
using internal::Numerator;
using internal::RationalAccess;

Rational::Rational(std::int64_t numerator, std::int64_t denominator)
    : Rational(internal::Guarded([&] { return internal::Ratio(numerator, denominator); })) {}

Rational Rational::WholeOfReal(long double value) try {
  if (std::trunc(value) != value || value < -0x1p63L || value >= 0x1p63L) {
    throw Error(ErrorKind::kInvalidArgument,
                "a denominator must be a whole number below 2^63; divide by Rational::FromDouble");
  }
  return static_cast<std::int64_t>(value);
} catch (const std::bad_alloc&) {
  internal::ThrowOutOfMemory();
}

Rational Rational::Parse(std::string_view text) try {
  return internal::ReadNumber(text, NumberRule::kLiteral).value;
} catch (const std::bad_alloc&) {
  internal::ThrowOutOfMemory();
}

Rational Rational::FromDouble(double value, NumberRule rule) try {
  return internal::ReadNumber(internal::ShortestDecimal(value), rule).value;
} catch (const std::bad_alloc&) {
  internal::ThrowOutOfMemory();
}

std::string Rational::ToString() const try {
  const std::string numerator = Numerator(*this).ToString();
  return Denominator(*this) == 1 ? numerator : numerator + "/" + Denominator(*this).ToString();
} catch (const std::bad_alloc&) {
  internal::ThrowOutOfMemory();
}

double Rational::ToDouble() const try {
  // Scale the quotient to about 100 bits, so that cutting it off costs nothing.
  const auto bits = [](const Integer& n) { return static_cast<int>(n.BitLength()); };
  const int shift = 100 - bits(Numerator(*this)) + bits(Denominator(*this));
  const Integer scale = internal::Power(Integer(2), static_cast<std::uint64_t>(std::abs(shift)));
  const Integer quotient = shift >= 0 ? Numerator(*this) * scale / Denominator(*this)
                                      : Numerator(*this) / (Denominator(*this) * scale);
  return std::ldexp(static_cast<double>(quotient.small()), -shift);
} catch (const std::bad_alloc&) {
  internal::ThrowOutOfMemory();
}

// Sums and products cancel before they multiply (Knuth, TAOCP 4.5.1), which
// keeps every gcd cheap when one operand is small.
Rational operator+(const Rational& a, const Rational& b) try {
  const Integer shared = Gcd(Denominator(a), Denominator(b));
  const Integer rest_of_a = Denominator(a) / shared;
  const Integer sum = Numerator(a) * (Denominator(b) / shared) + Numerator(b) * rest_of_a;
  const Integer common = Gcd(sum, shared);
  return RationalAccess::FromLowestTerms({sum / common, rest_of_a * (Denominator(b) / common)});
} catch (const std::bad_alloc&) {
  internal::ThrowOutOfMemory();
}

Rational operator*(const Rational& a, const Rational& b) try {
  const Integer ab = Gcd(Numerator(a), Denominator(b));
  const Integer ba = Gcd(Numerator(b), Denominator(a));
  return RationalAccess::FromLowestTerms(
      {(Numerator(a) / ab) * (Numerator(b) / ba), (Denominator(a) / ba) * (Denominator(b) / ab)});
} catch (const std::bad_alloc&) {
  internal::ThrowOutOfMemory();
}

Rational operator-(const Rational& a) {
  return internal::Guarded([&] {
    return RationalAccess::FromLowestTerms({-Numerator(a), Denominator(a)});
  });
}

Rational operator-(const Rational& a, const Rational& b) { return a + -b; }

Rational operator/(const Rational& a, const Rational& b) try {
  return a * internal::Ratio(Denominator(b), Numerator(b));
} catch (const std::bad_alloc&) {
  internal::ThrowOutOfMemory();
}

bool operator==(const Rational& a, const Rational& b) {
  return Numerator(a) == Numerator(b) && Denominator(a) == Denominator(b);
}

std::strong_ordering operator<=>(const Rational& a, const Rational& b) try {
  return Numerator(a) * Denominator(b) <=> Numerator(b) * Denominator(a);
} catch (const std::bad_alloc&) {
  internal::ThrowOutOfMemory();
}

std::ostream& operator<<(std::ostream& out, const Rational& value) {
  return out << value.ToString();
}

}  // namespace epsim
