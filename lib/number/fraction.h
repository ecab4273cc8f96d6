// The inside of Rational.
#ifndef EPSIM_NUMBER_FRACTION_H_
#define EPSIM_NUMBER_FRACTION_H_

#include <cstdint>
#include <utility>

#include "epsim/rational.h"
#include "number/integer.h"

namespace epsim {
namespace internal {

// In lowest terms, with a positive denominator.
struct Fraction {
  Integer numerator = 0;
  Integer denominator = 1;
};

struct RationalAccess {
  static const Fraction& Parts(const Rational& value);
  static Rational FromLowestTerms(Fraction fraction);
};

inline const Integer& Numerator(const Rational& value) {
  return RationalAccess::Parts(value).numerator;
}
inline const Integer& Denominator(const Rational& value) {
  return RationalAccess::Parts(value).denominator;
}

// Throws Error if the denominator is 0.
Rational Ratio(const Integer& numerator, const Integer& denominator);

Rational Power(const Rational& base, std::uint64_t exponent);

// The greatest integer that is at most value * scale.
Integer FloorTimes(const Rational& value, const Integer& scale);

}  // namespace internal

template <class Hasher>
Hasher AbslHashValue(Hasher hasher, const Rational& value) {
  return Hasher::combine(std::move(hasher), internal::Numerator(value),
                         internal::Denominator(value));
}

}  // namespace epsim

#endif  // EPSIM_NUMBER_FRACTION_H_
