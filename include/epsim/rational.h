// Exact numbers: every probability, tolerance and distance in the API.
//
//   Rational(1, 100) == Rational::Parse("0.01")
#ifndef EPSIM_RATIONAL_H_
#define EPSIM_RATIONAL_H_

#include <compare>
#include <concepts>
#include <cstdint>
#include <iosfwd>
#include <memory>
#include <string>
#include <string_view>

namespace epsim {
namespace internal {
struct Fraction;
struct RationalAccess;
}  // namespace internal

// How a decimal or a double becomes an exact number.
enum class NumberRule {
  // One with ten or more digits stands for the simple number next to it:
  // 0.09999999999999998 is 1/10. docs/meaning.md has the rule.
  kSimplest,
  // Exactly as written. A double counts as its shortest decimal.
  kLiteral,
};

// A fraction of unbounded integers in lowest terms. It is immutable, cheap to
// copy, and safe to share between threads.
class Rational {
 public:
  Rational() = default;  // Zero.
  // Throws Error if the denominator is 0.
  Rational(std::int64_t numerator,  // NOLINT(*-explicit-*): an integer is a rational.
           std::int64_t denominator = 1);
  // Keeps Rational(0.5) from meaning 0. Use FromDouble.
  template <std::floating_point Real>
  Rational(Real, std::int64_t = 1) = delete;  // NOLINT(*-explicit-*)

  // Reads "3/4", "-0.75" or "75e-2" exactly. Throws Error on anything else.
  static Rational Parse(std::string_view text);
  // Throws Error for an infinity or a NaN.
  static Rational FromDouble(double value, NumberRule rule = NumberRule::kSimplest);

  std::string ToString() const;  // "3/4", or "2" for an integer.
  double ToDouble() const;       // Within one unit in the last place.

  friend Rational operator+(const Rational& a, const Rational& b);
  friend Rational operator-(const Rational& a, const Rational& b);
  friend Rational operator*(const Rational& a, const Rational& b);
  friend Rational operator/(const Rational& a, const Rational& b);  // Throws Error if b is 0.
  friend Rational operator-(const Rational& a);
  friend bool operator==(const Rational& a, const Rational& b);
  friend std::strong_ordering operator<=>(const Rational& a, const Rational& b);
  friend std::ostream& operator<<(std::ostream& out, const Rational& value);

 private:
  friend struct internal::RationalAccess;
  std::shared_ptr<const internal::Fraction> fraction_;  // Null for zero.
};

}  // namespace epsim

#endif  // EPSIM_RATIONAL_H_
