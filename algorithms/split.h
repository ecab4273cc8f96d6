// Where to probe inside an interval.
#ifndef EPSIM_ALGORITHMS_SPLIT_H_
#define EPSIM_ALGORITHMS_SPLIT_H_

#include <algorithm>

#include "algorithms/thresholds.h"
#include "problem/problem.h"

namespace epsim::internal {

// A short decimal just below `value`, by less than an eighth of `room`.
inline Rational ShortDecimalBelow(const Rational& value, const Rational& room) {
  Integer scale = 1;
  while (FloorTimes(room, scale) < 8) scale = scale * 10;
  return Ratio(FloorTimes(value, scale), scale);
}

// The middle, but at most twice the lower bound: the higher the tolerance, the more pairs
// matter, and the dearer the probe.
inline Tolerance SplitOf(const Problem& problem, const Interval& bounds) {
  const Rational doubled = std::max(2 * bounds.lower, Rational(1, threshold::kFirstProbeDivisor));
  if (bounds.upper == 1 && 8 * bounds.lower >= 7) return problem.Below(1);
  const Rational split = std::min(doubled, (bounds.lower + bounds.upper) / 2);
  return problem.AtMost(ShortDecimalBelow(split, split - bounds.lower));
}

}  // namespace epsim::internal

#endif  // EPSIM_ALGORITHMS_SPLIT_H_
