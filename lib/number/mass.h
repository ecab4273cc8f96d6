// Probabilities as integers. The algorithms only add, subtract and compare, so
// they count in units of one over a common denominator, in the narrowest of
// three widths that holds it.
#ifndef EPSIM_NUMBER_MASS_H_
#define EPSIM_NUMBER_MASS_H_

#include <cstddef>
#include <cstdint>
#include <type_traits>
#include <utility>
#include <vector>

#include "absl/numeric/int128.h"
#include "base/interner.h"
#include "epsim/error.h"
#include "number/fraction.h"
#include "number/integer.h"

// Applies a macro to each width, for explicit instantiation.
#define EPSIM_FOR_EACH_WIDTH(APPLY) APPLY(std::int64_t) APPLY(absl::int128) APPLY(Integer)

namespace epsim::internal {

using ValueId = std::uint32_t;

inline constexpr std::size_t kMostDenominatorBits = 65'536;

// The least common multiple, or Error if it is past the limit.
inline Integer CommonDenominator(const Integer& so_far, const Rational& value) {
  if (so_far % Denominator(value) == 0) return so_far;
  Integer common = Lcm(so_far, Denominator(value));
  if (common.BitLength() > kMostDenominatorBits) {
    throw Error(ErrorKind::kTooLarge,
                Cat("the common denominator of the probabilities is past the limit of ",
                    kMostDenominatorBits, " bits; round them to decimals"));
  }
  return common;
}

// The distinct masses of one problem. Equal masses have equal ids.
class MassTable {
 public:
  explicit MassTable(Integer one = 1) : one_(std::move(one)) {}

  const Integer& one() const { return one_; }
  ValueId size() const { return masses_.size(); }
  const Integer& operator[](ValueId id) const { return masses_[id]; }
  ValueId Intern(const Integer& mass) { return masses_.Intern(mass); }

  bool CanHold(const Rational& value) const { return one_ % Denominator(value) == 0; }
  // Rounds down. Deficits are whole units, so that changes no comparison.
  Integer ToUnits(const Rational& value) const { return FloorTimes(value, one_); }
  Rational ToRational(const Integer& mass) const { return Ratio(mass, one_); }

 private:
  Integer one_;
  Interner<Integer> masses_;
};

template <class Mass>
Mass Narrow(const Integer& value) {
  if constexpr (std::is_same_v<Mass, Integer>) {
    return value;
  } else {
    return static_cast<Mass>(value.small());
  }
}

// A MassTable in one width.
template <class Mass>
class Masses {
 public:
  explicit Masses(const MassTable& table) : one_(Narrow<Mass>(table.one())) { CatchUp(table); }

  // Copies the masses that `table` has gained.
  void CatchUp(const MassTable& table) {
    for (auto id = static_cast<ValueId>(masses_.size()); id < table.size(); ++id) {
      masses_.push_back(Narrow<Mass>(table[id]));
    }
  }

  const Mass& one() const { return one_; }
  // Above every deficit: what a missing action costs.
  Mass never() const { return one_ + 1; }
  const Mass& operator[](ValueId id) const { return masses_[id]; }

 private:
  Mass one_;
  std::vector<Mass> masses_;
};

// Calls body(Mass{}) with the narrowest width that holds four times `one`.
template <class Body>
auto WithWidth(const Integer& one, Body&& body) {
  if (one.BitLength() <= 61) return body(std::int64_t{});
  if (one.BitLength() <= 124) return body(absl::int128{});
  return body(Integer{});
}

}  // namespace epsim::internal

#endif  // EPSIM_NUMBER_MASS_H_
