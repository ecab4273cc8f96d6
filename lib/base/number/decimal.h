// From written numbers to exact ones, with the rule for exported doubles.
#ifndef EPSIM_BASE_NUMBER_DECIMAL_H_
#define EPSIM_BASE_NUMBER_DECIMAL_H_

#include <cstddef>
#include <string>
#include <string_view>

#include "base/number/integer.h"
#include "epsim/rational.h"

namespace epsim::internal {

inline constexpr std::size_t kMostDigits = 50'000;  // In one written number.
inline constexpr int kLargestExponent = 5'000;
inline constexpr std::size_t kDigitsOfLongDecimal = 10;

struct WrittenNumber {
  Rational value;
  // At least |value - what was written|, and 0 only if they are equal.
  double error = 0;
  // It had ten or more significant digits, so a program probably rounded it.
  bool is_long = false;
};

// Reads a fraction or a decimal. Throws Error, without a location.
WrittenNumber ReadNumber(std::string_view text, NumberRule rule);

// The same on unbounded integers alone, as the rule is stated. It takes microseconds.
WrittenNumber ReadAnyNumber(std::string_view text, NumberRule rule);

// Reads ShortestDecimal(value).
WrittenNumber ReadDouble(double value, NumberRule rule);

// The shortest decimal that reads back as `value`. Throws Error unless finite.
std::string ShortestDecimal(double value);

// A double that is at least |value|, and 0 only for 0.
double UpperBound(const Rational& value);
// The same for a fraction that need not be in lowest terms.
double UpperBound(const Integer& numerator, const Integer& denominator);

// A decimal of so many digits, up to nine, that is above `bound`, with room for the rounding
// errors of having summed it in doubles; 0 for 0.
Rational RoundUp(double bound, int digits = 2);

// A short decimal just below `value`, by less than an eighth of `room`.
Rational ShortDecimalBelow(const Rational& value, const Rational& room);

}  // namespace epsim::internal

#endif  // EPSIM_BASE_NUMBER_DECIMAL_H_
