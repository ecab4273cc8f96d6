#include <algorithm>
#include <cmath>

#include "base/number/decimal.h"
#include "base/number/fraction.h"
#include "base/out_of_memory.h"
#include "base/require.h"
#include "epsim/delays.h"
#include "epsim/minimize.h"

namespace epsim {
namespace {

using internal::Integer;

constexpr std::size_t kMostExactBits = 4096;

bool StartsFromPoints(const Model& model) {
  return std::ranges::all_of(model.initial_distributions(),
                             [](const Distribution& initial) { return initial.size() == 1; });
}

// At most base^exponent, for a base in [0, 1]: every product is rounded down, on
// a scale so fine that even 2^64 factors lose less than a 10^-12 of 1 - base.
Rational PowerFromBelow(const Rational& base, std::uint64_t exponent) {
  const Integer scale = internal::Denominator(base) * Power(Integer(10), 34);
  Integer result = scale;
  for (Integer square = internal::FloorTimes(base, scale); exponent != 0; exponent /= 2) {
    if (exponent % 2 != 0) result = result * square / scale;
    square = square * square / scale;
  }
  return Ratio(result, scale);
}

}  // namespace

std::optional<Rational> ReachabilityBound(const Model& left, const Model& right,
                                          const Rational& distance, std::uint64_t steps) {
  return internal::Guarded([&]() -> std::optional<Rational> {
    internal::RequireProbability(distance, "the distance");
    if (!left.HasFullDistributions() || !right.HasFullDistributions()) return std::nullopt;
    // At distance 1 even the first states may differ in their labels.
    if (distance == 1) return 1;
    const Rational stay = 1 - distance;
    const Rational first = StartsFromPoints(left) && StartsFromPoints(right) ? 1 : stay;
    const bool is_small = steps <= kMostExactBits / internal::Denominator(stay).BitLength();
    return 1 - first * (is_small ? internal::Power(stay, steps) : PowerFromBelow(stay, steps));
  });
}

std::optional<Rational> TimeBound(const Model& left, const Model& right, const Rational& distance,
                                  const Rational& time) {
  return internal::Guarded([&]() -> std::optional<Rational> {
    internal::RequireProbability(distance, "the distance");
    internal::RequireArgument(time >= 0, "a time must not be negative");
    if (!left.IsCtmc() || !right.IsCtmc() || !left.HasFullDistributions() ||
        !right.HasFullDistributions())
      return std::nullopt;
    const Rational partings = distance * std::max(left.MaxExitRate(), right.MaxExitRate()) * time;
    if (distance == 1 || partings > 100) return 1;
    const double at_once = (StartsFromPoints(left) && StartsFromPoints(right)) || distance == 0
                               ? 0
                               : internal::UpperBound(distance);
    const double later = partings == 0 ? 0 : -std::expm1(-internal::UpperBound(partings));
    return std::min<Rational>(internal::RoundUp(at_once + (1 - at_once) * later, 9), 1);
  });
}

}  // namespace epsim
