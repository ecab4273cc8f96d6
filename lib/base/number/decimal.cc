#include "base/number/decimal.h"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <cstdint>
#include <optional>

#include "base/number/fraction.h"
#include "base/number/short_number.h"
#include "base/text.h"
#include "epsim/error.h"

namespace epsim::internal {
namespace {

// digits * 10^exponent, where `digits` has no leading zero.
struct Decimal {
  std::string digits;
  int exponent = 0;
};

Integer PowerOfTen(int exponent) {
  return Power(Integer(10), static_cast<std::uint64_t>(exponent));
}

Rational Scaled(const Integer& digits, int exponent) {
  return exponent >= 0 ? Ratio(digits * PowerOfTen(exponent), 1)
                       : Ratio(digits, PowerOfTen(-exponent));
}

std::string_view TakeDigits(std::string_view& text) {
  const std::string_view digits = text.substr(0, text.find_first_not_of("0123456789"));
  text.remove_prefix(digits.size());
  return digits;
}

// Removes the first character if it is one of `options`.
bool Take(std::string_view& text, std::string_view options) {
  if (text.empty() || options.find(text[0]) == std::string_view::npos) return false;
  text.remove_prefix(1);
  return true;
}

// Removes a sign, and says whether it was a minus.
bool TakeSign(std::string_view& text) {
  const bool negative = text.starts_with('-');
  Take(text, "+-");
  return negative;
}

std::optional<Decimal> ParseDecimal(std::string_view text) {
  Decimal decimal{std::string(TakeDigits(text))};
  if (Take(text, ".")) {
    const std::string_view places = TakeDigits(text);
    decimal.digits += places;
    decimal.exponent = -static_cast<int>(places.size());
  }
  if (decimal.digits.empty()) return std::nullopt;
  decimal.digits.erase(0, decimal.digits.find_first_not_of('0'));
  if (Take(text, "eE")) {
    const bool negative = TakeSign(text);
    const std::string_view digits = TakeDigits(text);
    if (digits.empty()) return std::nullopt;
    const Integer size = Integer::FromDigits(digits);
    if (size > kLargestExponent) {
      throw Error(ErrorKind::kTooLarge, Cat("the exponent ", Mention(digits),
                                            " is past the limit of ", kLargestExponent));
    }
    decimal.exponent += static_cast<int>(size.small()) * (negative ? -1 : 1);
  }
  return text.empty() ? std::optional(decimal) : std::nullopt;
}

std::optional<Rational> ParseFraction(std::string_view text) {
  const std::string_view above = TakeDigits(text);
  if (above.empty() || !Take(text, "/")) return std::nullopt;
  const Integer below = Integer::FromDigits(TakeDigits(text));
  if (!text.empty() || below == 0) return std::nullopt;
  return Ratio(Integer::FromDigits(above), below);
}

Rational Gap(const Rational& a, const Rational& b) { return a < b ? b - a : a - b; }

// Whether p/q is within a relative 10^-places of the positive x.
bool IsClose(const Integer& p, const Integer& q, const Rational& x, int places) {
  return Abs(p * Denominator(x) - Numerator(x) * q) * PowerOfTen(places) <= Numerator(x) * q;
}

// The fraction nearest to x > 0 with a denominator up to `limit`: the last
// convergent of x's continued fraction that fits, or the last step beyond it.
Rational NearestFraction(const Rational& x, int limit) {
  Integer p_before = 0;
  Integer q_before = 1;
  Integer p = 1;
  Integer q = 0;
  Integer above = Numerator(x);
  Integer below = Denominator(x);
  while (below != 0) {
    const Integer term = above / below;
    if (q_before + term * q > limit) {
      const Integer steps = (limit - q_before) / q;
      const Rational beyond = Ratio(p_before + steps * p, q_before + steps * q);
      const Rational convergent = Ratio(p, q);
      return Gap(convergent, x) <= Gap(beyond, x) ? convergent : beyond;
    }
    p_before = std::exchange(p, p_before + term * p);
    q_before = std::exchange(q, q_before + term * q);
    above = std::exchange(below, above % below);
  }
  return x;
}

Rational ShortestNearby(const Decimal& decimal, const Rational& x) {
  const std::string_view digits = decimal.digits;
  for (std::size_t kept = 1; kept < digits.size(); ++kept) {
    const Integer head =
        Integer::FromDigits(digits.substr(0, kept)) + (digits[kept] >= '5' ? 1 : 0);
    const int exponent = decimal.exponent + static_cast<int>(digits.size() - kept);
    const Integer p = head * PowerOfTen(std::max(exponent, 0));
    const Integer q = PowerOfTen(std::max(-exponent, 0));
    if (IsClose(p, q, x, 13)) return Ratio(p, q);
  }
  return x;
}

// Every test is of a relative error, so a positive number never becomes 0.
Rational Simplest(const Decimal& decimal, const Rational& x) {
  const auto n = static_cast<int>(decimal.digits.size());
  Rational fraction = NearestFraction(x, n > 13 ? 100'000 : 1'000);
  if (IsClose(Numerator(fraction), Denominator(fraction), x, std::min(n, 15) - 1)) return fraction;
  return n > 14 ? ShortestNearby(decimal, x) : x;
}

std::string_view Print(double value, std::array<char, 32>& buffer) {
  if (!std::isfinite(value)) {
    throw Error(ErrorKind::kBadInput, "an infinity or a NaN stands where a number should");
  }
  return {buffer.data(), std::to_chars(buffer.data(), buffer.data() + buffer.size(), value).ptr};
}

}  // namespace

WrittenNumber ReadNumber(std::string_view text, NumberRule rule) {
  std::optional<WrittenNumber> number = ReadShortNumber(text, rule);
  return number ? std::move(*number) : ReadAnyNumber(text, rule);
}

WrittenNumber ReadDouble(double value, NumberRule rule) {
  if (rule == NumberRule::kSimplest) {
    if (std::optional<WrittenNumber> number = ReadUnroundDouble(value)) return std::move(*number);
  }
  std::array<char, 32> buffer{};
  return ReadNumber(Print(value, buffer), rule);
}

WrittenNumber ReadAnyNumber(std::string_view text, NumberRule rule) {
  if (text.size() > kMostDigits) {
    throw Error(ErrorKind::kTooLarge,
                Cat("a number of ", text.size(), " characters is past the limit of ", kMostDigits));
  }
  std::string_view rest = text;
  const bool negative = TakeSign(rest);
  WrittenNumber number;
  if (const std::optional<Rational> fraction = ParseFraction(rest)) {
    number.value = *fraction;
  } else if (const std::optional<Decimal> decimal = ParseDecimal(rest)) {
    const Rational literal = Scaled(Integer::FromDigits(decimal->digits), decimal->exponent);
    number.is_long = decimal->digits.size() >= kDigitsOfLongDecimal;
    number.value =
        number.is_long && rule == NumberRule::kSimplest ? Simplest(*decimal, literal) : literal;
    number.error = UpperBound(number.value - literal);
  } else {
    throw Error(ErrorKind::kBadInput,
                Cat(Mention(text), " is not a number; write a decimal such as 0.25 or 1e-3, or a ",
                    "fraction such as 1/4"));
  }
  if (negative) number.value = -number.value;
  return number;
}

std::string ShortestDecimal(double value) {
  std::array<char, 32> buffer{};
  return std::string(Print(value, buffer));
}

double UpperBound(const Rational& value) {
  if (value == Rational()) return 0;
  return std::max(std::abs(value.ToDouble()) * (1 + 1e-15), 1e-300);
}

double UpperBound(const Integer& numerator, const Integer& denominator) {
  if (std::max(numerator.BitLength(), denominator.BitLength()) > Integer::kSmallBits) {
    return UpperBound(Ratio(numerator, denominator));
  }
  const double quotient =
      static_cast<double>(numerator.small()) / static_cast<double>(denominator.small());
  return std::abs(quotient) * (1 + 1e-15);
}

Rational RoundUp(double bound, int digits) {
  if (bound == 0) return {};
  const int exponent = static_cast<int>(std::floor(std::log10(bound))) + 1 - digits;
  const double room = std::pow(10.0, -4 - digits);
  return Scaled(static_cast<std::int64_t>(std::ceil(bound * (1 + room) / std::pow(10.0, exponent))),
                exponent);
}

Rational ShortDecimalBelow(const Rational& value, const Rational& room) {
  Integer scale = 1;
  while (FloorTimes(room, scale) < 8) scale = scale * 10;
  return Ratio(FloorTimes(value, scale), scale);
}

}  // namespace epsim::internal
