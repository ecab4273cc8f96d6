// Exact numbers: every probability, tolerance and distance in the API.
//
//   Rational(1, 100) == Rational::Parse("0.01")
#ifndef EPSIM_RATIONAL_H_
#define EPSIM_RATIONAL_H_

#include <compare>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <iosfwd>
#include <string>
#include <string_view>
#include <type_traits>
#include <utility>
#include <vector>

#include "epsim/language.h"

namespace epsim {
namespace internal {
struct Fraction;
struct RationalAccess;

// A built-in number that converts to std::int64_t, but not always to the same value.
template <class Number>
concept PastInt64 = !std::is_class_v<Number> && std::is_convertible_v<Number, std::int64_t> &&
                    (std::floating_point<Number> || sizeof(Number) > sizeof(std::int64_t) ||
                     (sizeof(Number) == sizeof(std::int64_t) && std::unsigned_integral<Number>));
}  // namespace internal

// How a decimal or a double becomes an exact number.
enum class NumberRule {
  // One with ten or more digits stands for the simple number next to it:
  // 0.09999999999999998 is 1/10. docs/meaning.md has the rule.
  kSimplest,
  // Exactly as written. A double counts as its shortest decimal.
  kLiteral,
};

// An integer of any size, as GMP's mpz_import and Boost's import_bits take one.
struct BigInteger {
  bool negative = false;
  std::vector<std::uint64_t> words = {};  // Of its magnitude, the least significant first.

  friend bool operator==(const BigInteger&, const BigInteger&) = default;
};

// A fraction of unbounded integers in lowest terms. It is immutable, cheap to
// copy, and safe to share between threads. It allocates nothing while its
// numerator and denominator fit 64 bits.
class Rational {
 public:
  Rational() = default;  // Zero.
  // Throws Error if the denominator is 0.
  Rational(std::int64_t numerator,  // NOLINT(*-explicit-*): an integer is a rational.
           std::int64_t denominator = 1);
  // Unsigned and wider integers keep their value. A floating-point denominator
  // such as 1e6 must be a whole number below 2^63, or this throws Error.
  template <class Top, class Bottom = std::int64_t>
    requires((internal::PastInt64<Top> || internal::PastInt64<Bottom>) &&
             !std::floating_point<Top> && std::is_convertible_v<Top, std::int64_t> &&
             std::is_convertible_v<Bottom, std::int64_t>)
  Rational(Top numerator, Bottom denominator = 1)  // NOLINT(*-explicit-*)
      : Rational(Whole(numerator) / Whole(denominator)) {}
  // Keeps Rational(0.5) from meaning 0. Use FromDouble.
  template <std::floating_point Real>
  Rational(Real, std::int64_t = 1) = delete;  // NOLINT(*-explicit-*)

  Rational(const Rational& other) noexcept : parts_(other.parts_) {
    if (is_large()) Share(parts_.large);
  }
  Rational(Rational&& other) noexcept : parts_(std::exchange(other.parts_, {})) {}
  Rational& operator=(const Rational& other) noexcept { return *this = Rational(other); }
  Rational& operator=(Rational&& other) noexcept {
    Rational taken(std::move(other));
    std::swap(parts_, taken.parts_);
    return *this;
  }
  ~Rational() {
    if (is_large()) Release(parts_.large);
  }

  // Reads "3/4", "-0.75" or "75e-2" exactly. Throws Error on anything else.
  static Rational Parse(std::string_view text);
  // Throws Error for an infinity or a NaN.
  static Rational FromDouble(double value, NumberRule rule = NumberRule::kSimplest);
  // Throws Error if the denominator is 0.
  static Rational FromIntegers(const BigInteger& numerator, const BigInteger& denominator);

  // In lowest terms, and without leading words of 0. The denominator is positive.
  BigInteger numerator() const;
  BigInteger denominator() const;
  std::size_t Hash() const noexcept;  // It may differ from one run to the next.

  std::string ToString() const;  // "3/4", or "2" for an integer.
  double ToDouble() const;       // Within one unit in the last place.

  friend Rational operator+(const Rational& a, const Rational& b);
  friend Rational operator-(const Rational& a, const Rational& b);
  friend Rational operator*(const Rational& a, const Rational& b);
  friend Rational operator/(const Rational& a, const Rational& b);  // Throws Error if b is 0.
  friend Rational operator-(const Rational& a);
  friend bool operator==(const Rational& a, const Rational& b) {
    if (a.parts_.denominator != b.parts_.denominator) return false;
    return a.is_large() ? Equal(a.parts_.large, b.parts_.large)
                        : a.parts_.numerator == b.parts_.numerator;
  }
  friend std::strong_ordering operator<=>(const Rational& a, const Rational& b);
  friend std::ostream& operator<<(std::ostream& out, const Rational& value);

 private:
  friend struct internal::RationalAccess;

  static Rational WholeOfReal(long double value);
  template <class Number>
  static Rational Whole(Number value) {
    if constexpr (std::floating_point<Number>) {
      return WholeOfReal(value);
    } else if constexpr (internal::PastInt64<Number>) {
      constexpr std::int64_t kBase = std::int64_t{1} << 62;
      const Number high = value / Number{kBase};
      const auto low = static_cast<std::int64_t>(value % Number{kBase});
      return high == 0 ? Rational(low) : Whole(high) * kBase + low;
    } else {
      return static_cast<std::int64_t>(value);
    }
  }

  // Invariant: a value is held in place exactly if |numerator| < 2^63 and
  // denominator < 2^64. Otherwise `denominator` is 0, and copies share `large`.
  struct Parts {
    union {
      std::int64_t numerator = 0;
      const internal::Fraction* large;
    };
    std::uint64_t denominator = 1;
  };

  bool is_large() const { return parts_.denominator == 0; }
  static void Share(const internal::Fraction* large) noexcept;
  static void Release(const internal::Fraction* large) noexcept;
  static bool Equal(const internal::Fraction* a, const internal::Fraction* b);

  Parts parts_;
};

}  // namespace epsim

template <>
struct std::hash<epsim::Rational> {
  std::size_t operator()(const epsim::Rational& value) const noexcept { return value.Hash(); }
};

#endif  // EPSIM_RATIONAL_H_
