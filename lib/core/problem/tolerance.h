// The deficits that a test admits: those up to a value, or those strictly below it.
//
// The engines compute with masses: probabilities as whole numbers of a small unit. A comparison
// that rounding could have turned is a near-tie, and is done again in fractions.
#ifndef EPSIM_CORE_PROBLEM_TOLERANCE_H_
#define EPSIM_CORE_PROBLEM_TOLERANCE_H_

#include <compare>
#include <utility>

#include "base/check.h"
#include "base/number/mass_table.h"

namespace epsim::internal {

// A deficit computed from masses. The true one is at most `error` units away.
struct Estimate {
  Mass value = 0;
  Mass error = 0;

  Mass lower() const { return value - error; }
  Mass upper() const { return value + error; }
};

class Tolerance {
 public:
  static Tolerance AtMost(Rational value, const MassTable& masses) {
    // No deficit exceeds 1, so with some units to spare none is a near-tie there.
    const Mass units = value >= 1 ? masses.one() / 2 * 3 : masses.Floor(value);
    return {std::move(value), false, units};
  }
  static Tolerance Below(Rational value, const MassTable& masses) {
    const Mass units = masses.Floor(value) - (masses.IsWhole(value) ? 1 : 0);
    return {std::move(value), true, units};
  }

  const Rational& value() const { return value_; }
  bool is_strict() const { return is_strict_; }
  // The greatest whole number of units that it admits.
  Mass units() const { return units_; }

  bool Admits(const Rational& deficit) const {
    return is_strict_ ? deficit < value_ : deficit <= value_;
  }
  // If neither holds, it is a near-tie.
  bool SurelyAdmits(Estimate deficit) const { return deficit.upper() <= units_; }
  bool SurelyRejects(Estimate deficit) const { return deficit.lower() > units_; }

  // The greater admits more.
  friend std::strong_ordering operator<=>(const Tolerance& a, const Tolerance& b) {
    if (a.units_ != b.units_ || &a == &b) return a.units_ <=> b.units_;
    const std::strong_ordering order = a.value_ <=> b.value_;
    if (order != 0 || a.is_strict_ == b.is_strict_) return order;
    return a.is_strict_ ? std::strong_ordering::less : std::strong_ordering::greater;
  }
  friend bool operator==(const Tolerance& a, const Tolerance& b) { return (a <=> b) == 0; }

 private:
  Tolerance(Rational value, bool is_strict, Mass units)
      : value_(std::move(value)), is_strict_(is_strict), units_(units) {}

  Rational value_;
  bool is_strict_;
  Mass units_;
};

// lower <= a distance <= upper.
struct Interval {
  Rational lower = 0;
  Rational upper = 1;

  bool is_point() const { return lower == upper; }
  void Intersect(const Interval& other) {
    if (other.lower > lower) lower = other.lower;
    if (other.upper < upper) upper = other.upper;
    CheckInvariant("bounds are ordered", [&] { return lower <= upper; });
  }
};

}  // namespace epsim::internal

#endif  // EPSIM_CORE_PROBLEM_TOLERANCE_H_
