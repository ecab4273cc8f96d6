// Exact sums of probabilities, over the denominators of their own terms alone.
#ifndef EPSIM_PROOF_VERIFY_AMOUNT_H_
#define EPSIM_PROOF_VERIFY_AMOUNT_H_

#include <compare>

#include "base/number/fraction.h"

namespace epsim::internal::checker {

// Unlike a Rational it is not kept in lowest terms, so most sums take neither a
// division nor an allocation.
class Amount {
 public:
  Amount() = default;
  explicit Amount(const Rational& value)
      : numerator_(Numerator(value)), denominator_(Denominator(value)) {}

  const Integer& denominator() const { return denominator_; }
  // The value times `scale`, which must be a multiple of denominator().
  Integer Times(const Integer& scale) const { return numerator_ * (scale / denominator_); }

  Amount& operator+=(const Amount& other) {
    if (numerator_ == 0) return *this = other;
    if (denominator_ == other.denominator_) {
      numerator_ += other.numerator_;
    } else {
      const Integer common = Lcm(denominator_, other.denominator_);
      numerator_ = Times(common) + other.Times(common);
      denominator_ = common;
    }
    return *this;
  }

  friend Amount operator*(Amount a, const Amount& b) {
    a.numerator_ = a.numerator_ * b.numerator_;
    a.denominator_ = a.denominator_ * b.denominator_;
    return a;
  }

  friend std::weak_ordering operator<=>(const Amount& a, const Amount& b) {
    if (a.denominator_ == b.denominator_) return a.numerator_ <=> b.numerator_;
    return a.numerator_ * b.denominator_ <=> b.numerator_ * a.denominator_;
  }
  friend bool operator==(const Amount& a, const Amount& b) { return std::is_eq(a <=> b); }

 private:
  Integer numerator_ = 0;
  Integer denominator_ = 1;  // Positive.
};

}  // namespace epsim::internal::checker

#endif  // EPSIM_PROOF_VERIFY_AMOUNT_H_
