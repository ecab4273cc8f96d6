// Where to probe inside an interval.
#ifndef EPSIM_CORE_PLANNER_SPLIT_H_
#define EPSIM_CORE_PLANNER_SPLIT_H_

#include <algorithm>

#include "core/planner/planner.h"

namespace epsim::internal {

inline constexpr std::int64_t kFirstProbeDivisor = 1000;

// A short decimal just below `value`, by less than an eighth of `room`.
inline Rational ShortDecimalBelow(const Rational& value, const Rational& room) {
  Integer scale = 1;
  while (FloorTimes(room, scale) < 8) scale = scale * 10;
  return Ratio(FloorTimes(value, scale), scale);
}

// The middle. But until refinement has a relation, at most twice the lower bound: the higher the
// tolerance, the more pairs matter, and the dearer the probe.
inline Tolerance SplitOf(const Planner& planner, Pair pair, const Interval& bounds) {
  const Problem& problem = planner.problem();
  const Rational doubled = std::max(2 * bounds.lower, Rational(1, kFirstProbeDivisor));
  if (bounds.upper == 1 && 8 * bounds.lower >= 7) return problem.Below(1);
  const Rational middle = (bounds.lower + bounds.upper) / 2;
  const Rational split = planner.HasRelation(pair) ? middle : std::min(doubled, middle);
  return problem.AtMost(ShortDecimalBelow(split, split - bounds.lower));
}

}  // namespace epsim::internal

#endif  // EPSIM_CORE_PLANNER_SPLIT_H_
