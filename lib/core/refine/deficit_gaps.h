// Keeps tolerances away from ties, which rounded masses would leave to exact flows.
//
// If no choice needs a denominator above D, a deficit that differs from p/q does so by at least
// 1/(q D^2). A tolerance can move a little way into that gap, and admits the same deficits.
#ifndef EPSIM_CORE_REFINE_DEFICIT_GAPS_H_
#define EPSIM_CORE_REFINE_DEFICIT_GAPS_H_

#include <cstdint>

#include "core/problem/problem.h"

namespace epsim::internal {

class DeficitGaps {
 public:
  DeficitGaps(const Problem& problem, TestKind kind);

  // One that admits the same deficits. It is `tolerance` itself if no gap is known or needed.
  Tolerance Clear(const Tolerance& tolerance) const;

 private:
  const MassTable& masses_;
  std::uint64_t finest_ = 0;  // The greatest q whose gaps are wide enough.
};

}  // namespace epsim::internal

#endif  // EPSIM_CORE_REFINE_DEFICIT_GAPS_H_
