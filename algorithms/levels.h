// The order-n (epsilon, lambda) relations, and the paper's Algorithm C.
//
// Level i keeps the pairs that pass one step over level i - 1 at tolerance e_i.
// A level that removes nothing is no fixed point, as the next tolerance is
// smaller; but the keys tell which is the next level at which a pair can fail.
#ifndef EPSIM_ALGORITHMS_LEVELS_H_
#define EPSIM_ALGORITHMS_LEVELS_H_

#include <cstdint>
#include <span>
#include <vector>

#include "algorithms/pair_values.h"
#include "model/tolerances.h"

namespace epsim::internal {

// Runs all levels. Returns, by stamp, the level that removed the pairs with it.
std::vector<std::uint64_t> RunLevels(Refinement& refinement, const Tolerances& tolerances);

// Algorithm C, for a linear discount at its own depth: a pair gets the last
// tolerance that it passed, and 1 if there is none.
PairValues LinearDistances(Refinement& refinement, const Discount& discount,
                           const MassTable& masses);

// For any other discount: the least multiple of 1/`grid` at which each of
// `pairs` is related at the full depth, and 1 if there is none.
PairValues LeastEpsilons(const Problem& problem, TestKind kind, const PairIndex& candidates,
                         std::vector<PairId> pairs, const Discount& discount, const Integer& grid);

}  // namespace epsim::internal

#endif  // EPSIM_ALGORITHMS_LEVELS_H_
