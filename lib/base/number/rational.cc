#include "epsim/rational.h"

#include <bit>
#include <cmath>
#include <optional>
#include <ostream>
#include <ranges>

#include "base/number/decimal.h"
#include "base/number/fraction.h"
#include "base/out_of_memory.h"
#include "epsim/error.h"

namespace epsim {
namespace internal {
namespace {

constexpr std::uint64_t kExactInDouble = std::uint64_t{1} << 53;

std::uint64_t MagnitudeOf(std::int64_t value) {
  return value < 0 ? -static_cast<std::uint64_t>(value) : static_cast<std::uint64_t>(value);
}

// Nothing if the fraction, which is in lowest terms, cannot be held in place.
std::optional<WordFraction> InWords(absl::int128 numerator, absl::uint128 denominator) {
  if (numerator > INT64_MAX || numerator < -INT64_MAX || denominator > UINT64_MAX) return {};
  return WordFraction{static_cast<std::int64_t>(numerator), absl::Uint128Low64(denominator)};
}

// Sums and products cancel before they multiply (Knuth, TAOCP 4.5.1), which
// keeps every gcd cheap when one operand is small.
std::optional<WordFraction> WordSum(WordFraction a, WordFraction b) {
  if ((MagnitudeOf(a.numerator) | MagnitudeOf(b.numerator)) >> 62U != 0) return {};
  const std::uint64_t shared = WordGcd(a.denominator, b.denominator);
  const std::uint64_t rest_of_a = a.denominator / shared;
  const absl::int128 sum =
      absl::int128{a.numerator} * (b.denominator / shared) + absl::int128{b.numerator} * rest_of_a;
  if (shared == 1) return InWords(sum, absl::uint128{a.denominator} * b.denominator);
  const std::uint64_t common = WordGcd(absl::Int128Low64((sum < 0 ? -sum : sum) % shared), shared);
  return InWords(sum / common, absl::uint128{rest_of_a} * (b.denominator / common));
}

std::optional<WordFraction> WordProduct(WordFraction a, WordFraction b) {
  const std::uint64_t ab = WordGcd(MagnitudeOf(a.numerator), b.denominator);
  const std::uint64_t ba = WordGcd(MagnitudeOf(b.numerator), a.denominator);
  const absl::int128 magnitude =
      absl::int128{MagnitudeOf(a.numerator) / ab} * (MagnitudeOf(b.numerator) / ba);
  return InWords((a.numerator < 0) == (b.numerator < 0) ? magnitude : -magnitude,
                 absl::uint128{a.denominator / ba} * (b.denominator / ab));
}

double WordQuotient(WordFraction value) {
  const std::uint64_t magnitude = MagnitudeOf(value.numerator);
  if ((magnitude | value.denominator) < kExactInDouble) {
    return static_cast<double>(value.numerator) / static_cast<double>(value.denominator);
  }
  // Scale the quotient to 63 or 64 bits, so that cutting it off costs next to nothing.
  const int shift = 63 + std::countl_zero(magnitude) - std::countl_zero(value.denominator);
  const auto quotient = absl::Uint128Low64((absl::uint128{magnitude} << shift) / value.denominator);
  const double size = std::ldexp(static_cast<double>(quotient), -shift);
  return value.numerator < 0 ? -size : size;
}

Integer WordBase() { return Integer(absl::int128{1} << 64); }

Integer IntegerOfWords(const BigInteger& value) {
  Integer magnitude;
  for (const std::uint64_t word : value.words | std::views::reverse)
    magnitude = magnitude * WordBase() + word;
  return value.negative ? -magnitude : magnitude;
}

BigInteger WordsOfInteger(const Integer& value) {
  BigInteger split = {.negative = value < 0};
  for (Integer rest = Abs(value); rest != 0; rest = rest / WordBase()) {
    split.words.push_back(absl::Int128Low64((rest % WordBase()).small()));
  }
  return split;
}

}  // namespace

Rational RationalAccess::FromLowestTerms(Integer numerator, Integer denominator) {
  if (numerator == 0) return {};
  if (numerator.BitLength() < 64 && denominator.BitLength() <= 64) {
    return FromLowestTerms(WordFraction{static_cast<std::int64_t>(numerator.small()),
                                        absl::Int128Low64(denominator.small())});
  }
  Rational value;
  value.parts_.large = new Fraction{std::move(numerator), std::move(denominator)};
  value.parts_.denominator = 0;
  return value;
}

Rational Ratio(const Integer& numerator, const Integer& denominator) {
  if (denominator == 0) throw Error(ErrorKind::kInvalidArgument, "division by zero");
  const Integer common = Gcd(numerator, denominator);
  const Integer divisor = denominator < 0 ? -common : common;
  return RationalAccess::FromLowestTerms(numerator / divisor, denominator / divisor);
}

Rational Power(const Rational& base, std::uint64_t exponent) {
  return RationalAccess::FromLowestTerms(Power(Numerator(base), exponent),
                                         Power(Denominator(base), exponent));
}

Integer FloorTimes(const Rational& value, const Integer& scale) {
  const Integer product = Numerator(value) * scale;
  const Integer divisor = Denominator(value);
  return product >= 0 ? product / divisor : (product - divisor + 1) / divisor;
}

}  // namespace internal

using internal::Denominator;
using internal::FitsWords;
using internal::Gcd;
using internal::Integer;
using internal::Numerator;
using internal::RationalAccess;
using internal::WordFraction;
using internal::WordsOf;

void Rational::Share(const internal::Fraction* large) noexcept {
  large->owners.fetch_add(1, std::memory_order_relaxed);
}

void Rational::Release(const internal::Fraction* large) noexcept {
  if (large->owners.fetch_sub(1, std::memory_order_acq_rel) == 1) delete large;
}

bool Rational::Equal(const internal::Fraction* a, const internal::Fraction* b) {
  return a == b || (a->numerator == b->numerator && a->denominator == b->denominator);
}

Rational::Rational(std::int64_t numerator, std::int64_t denominator) {
  if (denominator == 1 && numerator != INT64_MIN) {
    parts_.numerator = numerator;
  } else {
    *this = internal::Guarded([&] { return internal::Ratio(numerator, denominator); });
  }
}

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
  return internal::ReadDouble(value, rule).value;
} catch (const std::bad_alloc&) {
  internal::ThrowOutOfMemory();
}

Rational Rational::FromIntegers(const BigInteger& numerator, const BigInteger& denominator) try {
  return internal::Ratio(internal::IntegerOfWords(numerator),
                         internal::IntegerOfWords(denominator));
} catch (const std::bad_alloc&) {
  internal::ThrowOutOfMemory();
}

BigInteger Rational::numerator() const {
  return internal::Guarded([&] { return internal::WordsOfInteger(Numerator(*this)); });
}

BigInteger Rational::denominator() const {
  return internal::Guarded([&] { return internal::WordsOfInteger(Denominator(*this)); });
}

std::size_t Rational::Hash() const noexcept { return hash_value(*this); }

std::string Rational::ToString() const try {
  const std::string numerator = Numerator(*this).ToString();
  return Denominator(*this) == 1 ? numerator : numerator + "/" + Denominator(*this).ToString();
} catch (const std::bad_alloc&) {
  internal::ThrowOutOfMemory();
}

double Rational::ToDouble() const try {
  if (FitsWords(*this)) return internal::WordQuotient(WordsOf(*this));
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

Rational operator+(const Rational& a, const Rational& b) try {
  if (FitsWords(a) && FitsWords(b)) {
    if (const std::optional<WordFraction> sum = internal::WordSum(WordsOf(a), WordsOf(b))) {
      return RationalAccess::FromLowestTerms(*sum);
    }
  }
  const Integer shared = Gcd(Denominator(a), Denominator(b));
  const Integer rest_of_a = Denominator(a) / shared;
  const Integer sum = Numerator(a) * (Denominator(b) / shared) + Numerator(b) * rest_of_a;
  const Integer common = Gcd(sum, shared);
  return RationalAccess::FromLowestTerms(sum / common, rest_of_a * (Denominator(b) / common));
} catch (const std::bad_alloc&) {
  internal::ThrowOutOfMemory();
}

Rational operator*(const Rational& a, const Rational& b) try {
  if (FitsWords(a) && FitsWords(b)) {
    if (const std::optional<WordFraction> product = internal::WordProduct(WordsOf(a), WordsOf(b))) {
      return RationalAccess::FromLowestTerms(*product);
    }
  }
  const Integer ab = Gcd(Numerator(a), Denominator(b));
  const Integer ba = Gcd(Numerator(b), Denominator(a));
  return RationalAccess::FromLowestTerms((Numerator(a) / ab) * (Numerator(b) / ba),
                                         (Denominator(a) / ba) * (Denominator(b) / ab));
} catch (const std::bad_alloc&) {
  internal::ThrowOutOfMemory();
}

Rational operator-(const Rational& a) {
  if (FitsWords(a)) {
    return RationalAccess::FromLowestTerms({-WordsOf(a).numerator, WordsOf(a).denominator});
  }
  return internal::Guarded(
      [&] { return RationalAccess::FromLowestTerms(-Numerator(a), Denominator(a)); });
}

Rational operator-(const Rational& a, const Rational& b) { return a + -b; }

Rational operator/(const Rational& a, const Rational& b) try {
  if (b == Rational()) throw Error(ErrorKind::kInvalidArgument, "division by zero");
  const Integer below = Numerator(b);
  return a *
         RationalAccess::FromLowestTerms(below < 0 ? -Denominator(b) : Denominator(b), Abs(below));
} catch (const std::bad_alloc&) {
  internal::ThrowOutOfMemory();
}

std::strong_ordering operator<=>(const Rational& a, const Rational& b) try {
  if (FitsWords(a) && FitsWords(b)) {
    const absl::int128 left = absl::int128{WordsOf(a).numerator} * WordsOf(b).denominator;
    const absl::int128 right = absl::int128{WordsOf(b).numerator} * WordsOf(a).denominator;
    if (left == right) return std::strong_ordering::equal;
    return left < right ? std::strong_ordering::less : std::strong_ordering::greater;
  }
  return Numerator(a) * Denominator(b) <=> Numerator(b) * Denominator(a);
} catch (const std::bad_alloc&) {
  internal::ThrowOutOfMemory();
}

std::ostream& operator<<(std::ostream& out, const Rational& value) {
  return out << value.ToString();
}

}  // namespace epsim
