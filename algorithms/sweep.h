// All distances for about the cost of one relation.
//
// Let k be the largest deficit in the relation, and refine to just below k. The pairs that go were
// in a k-relation, and are in none below k; so k is their distance. Arcs only vanish, so every flow
// is kept from start to end.
#ifndef EPSIM_ALGORITHMS_SWEEP_H_
#define EPSIM_ALGORITHMS_SWEEP_H_

#include "core/refine/distance_task.h"

namespace epsim::internal {

// If a limit strikes on the way down, the result says so.
PairValues Sweep(const DistanceTask& task);

}  // namespace epsim::internal

#endif  // EPSIM_ALGORITHMS_SWEEP_H_
