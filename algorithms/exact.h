// The paper's Algorithm A: iterate d to its least fixed point.
//
// From d_0 = 0, let d_(j+1)(s, t) be the least epsilon at which (s, t) passes the
// one-step test over the pairs with d_j <= epsilon.
#ifndef EPSIM_ALGORITHMS_EXACT_H_
#define EPSIM_ALGORITHMS_EXACT_H_

#include "core/refine/distance_task.h"

namespace epsim::internal {

PairValues Exact(const DistanceTask& task);

}  // namespace epsim::internal

#endif  // EPSIM_ALGORITHMS_EXACT_H_
