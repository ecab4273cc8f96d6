// The order-n (epsilon, lambda) relations, and the paper's Algorithm C.
//
// Level i keeps the pairs that pass one step over level i - 1 at tolerance e_i.
// A level that removes nothing is no fixed point, as the next tolerance is
// smaller; but the deficits tell which is the next level at which a pair can fail.
#ifndef EPSIM_ALGORITHMS_DISCOUNTED_H_
#define EPSIM_ALGORITHMS_DISCOUNTED_H_

#include <cstdint>
#include <vector>

#include "core/problem/levels.h"
#include "core/refine/candidates.h"
#include "core/refine/distance_task.h"

namespace epsim::internal {

// Runs all levels. With `stamps`, it returns by stamp the level that removed the pairs with it.
std::vector<std::uint64_t> RunLevels(Refinement& refinement, const Levels& levels, bool stamps);

// Whether the discounted distance is Algorithm C's, which is exact.
bool IsLinearAtOwnDepth(const Discount& discount);

// If so, a pair gets the last tolerance that it passed. For any other discount, each goal gets the
// least multiple of about delta at which it is related at the full depth.
PairValues DiscountedDistances(const DistanceTask& task, const Discount& discount, Goals goals);

}  // namespace epsim::internal

#endif  // EPSIM_ALGORITHMS_DISCOUNTED_H_
