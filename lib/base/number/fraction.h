// The inside of Rational.
#ifndef EPSIM_BASE_NUMBER_FRACTION_H_
#define EPSIM_BASE_NUMBER_FRACTION_H_

#include <atomic>
#include <cstddef>
#include <cstdint>
#include <utility>

#include "base/number/integer.h"
#include "epsim/rational.h"

namespace epsim {
namespace internal {

// A value that Rational cannot hold in place. In lowest terms, with a positive denominator.
struct Fraction {
  Integer numerator;
  Integer denominator;
  mutable std::atomic<std::size_t> owners = 1;
};

// A value that it can. The numerator is above the least std::int64_t.
struct WordFraction {
  std::int64_t numerator;
  std::uint64_t denominator;
};

struct RationalAccess {
  // Null if the value is held in place.
  static const Fraction* Large(const Rational& value) {
    return value.is_large() ? value.parts_.large : nullptr;
  }
  // Only for a value that is held in place.
  static WordFraction Words(const Rational& value) {
    return {value.parts_.numerator, value.parts_.denominator};
  }
  static Rational FromLowestTerms(WordFraction words) {
    Rational value;
    value.parts_.numerator = words.numerator;
    value.parts_.denominator = words.denominator;
    return value;
  }
  static Rational FromLowestTerms(Integer numerator, Integer denominator);
};

inline bool FitsWords(const Rational& value) { return RationalAccess::Large(value) == nullptr; }
// Requires FitsWords(value).
inline WordFraction WordsOf(const Rational& value) { return RationalAccess::Words(value); }

inline Integer Numerator(const Rational& value) {
  if (FitsWords(value)) return WordsOf(value).numerator;
  return RationalAccess::Large(value)->numerator;
}
inline Integer Denominator(const Rational& value) {
  if (FitsWords(value)) return WordsOf(value).denominator;
  return RationalAccess::Large(value)->denominator;
}

// What the value keeps alive outside of itself.
inline std::size_t HeapBytes(const Rational& value) {
  const Fraction* large = RationalAccess::Large(value);
  return large == nullptr ? 0 : 32 + large->numerator.Bytes() + large->denominator.Bytes();
}

// Throws Error if the denominator is 0.
Rational Ratio(const Integer& numerator, const Integer& denominator);

Rational Power(const Rational& base, std::uint64_t exponent);

// The greatest integer that is at most value * scale.
Integer FloorTimes(const Rational& value, const Integer& scale);

}  // namespace internal

inline std::size_t hash_value(const Rational& value) {  // NOLINT(readability-identifier-naming)
  if (const internal::Fraction* large = internal::RationalAccess::Large(value)) {
    return internal::HashOf(large->numerator, large->denominator);
  }
  const internal::WordFraction words = internal::WordsOf(value);
  return internal::HashOf(words.numerator, words.denominator);
}

}  // namespace epsim

#endif  // EPSIM_BASE_NUMBER_FRACTION_H_
