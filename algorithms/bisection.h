// Bisection on epsilon, the paper's third proposal.
//
// A probe that succeeds leaves its relation, its deficits and its flows to the next, which is
// lower, and brings the upper bound down to the largest deficit left. One that fails is undone.
#ifndef EPSIM_ALGORITHMS_BISECTION_H_
#define EPSIM_ALGORITHMS_BISECTION_H_

#include "core/planner/prober.h"
#include "core/refine/distance_task.h"

namespace epsim::internal {

// A OnePairAlgorithm, which ends once the bounds are at most delta apart.
bool Bisect(Prober& prober, Pair pair, const Method& method, Interval& known);

// Gives each pair an upper bound that is within delta of its distance. All the
// pairs of an interval share its probe.
PairValues BisectAll(const DistanceTask& task);

}  // namespace epsim::internal

#endif  // EPSIM_ALGORITHMS_BISECTION_H_
