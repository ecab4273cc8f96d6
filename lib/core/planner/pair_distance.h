// The distance of one pair of classes: an algorithm, run on a planner.
#ifndef EPSIM_CORE_PLANNER_PAIR_DISTANCE_H_
#define EPSIM_CORE_PLANNER_PAIR_DISTANCE_H_

#include "core/planner/planner.h"

namespace epsim::internal {

// Whether one sweep over all pairs is quicker than an algorithm for each of so many.
bool IsSweepQuicker(const Problem& problem, std::size_t pair_count);

// Narrows `known`; with `both_ways`, to the larger of the two directions' distances. Returns false
// if the planner gave up. If the context stops it, `known` gets the best upper bound at hand.
bool NarrowDistance(Planner& planner, OnePairAlgorithm algorithm, const Method& method, Pair pair,
                    bool both_ways, Interval& known);

}  // namespace epsim::internal

#endif  // EPSIM_CORE_PLANNER_PAIR_DISTANCE_H_
