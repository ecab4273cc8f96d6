// What delays change in a rule. Only a delay answers a delay, and a slower answer is thinned; the
// flows see to that.
//
// Thinning only adds to a deficit. So a filter that rules pairs out by the probabilities of the
// jumps stays sound, and one that lets pairs pass does not.
#ifndef EPSIM_CORE_STEP_DELAYS_H_
#define EPSIM_CORE_STEP_DELAYS_H_

#include "core/problem/rule.h"

namespace epsim::internal {

constexpr Rule WithThinning(Rule rule) {
  rule.has_sums_as_deficits = false;
  rule.filters.kernel = Filters::Kernel::kUnsound;
  rule.filters.traps = false;
  return rule;
}

template <const Rule& kRule>
inline constexpr Rule kThinning = WithThinning(kRule);

}  // namespace epsim::internal

#endif  // EPSIM_CORE_STEP_DELAYS_H_
