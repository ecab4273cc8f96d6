// The paper's Algorithm B: the distances rounded up to multiples of 1/n.
//
// For m from n - 1 down to 0, refine the relation at m/n. A pair that goes then
// gets (m + 1)/n.
#ifndef EPSIM_ALGORITHMS_STEPS_H_
#define EPSIM_ALGORITHMS_STEPS_H_

#include "core/refine/distance_task.h"

namespace epsim::internal {

PairValues Steps(const DistanceTask& task);

}  // namespace epsim::internal

#endif  // EPSIM_ALGORITHMS_STEPS_H_
