// Bisection on epsilon, over flows that are updated and never rebuilt.
//
// A probe that succeeds leaves its relation and its residual networks to the
// next, which is lower. One that fails is undone to the last success.
#ifndef EPSIM_ALGORITHMS_BISECTION_H_
#define EPSIM_ALGORITHMS_BISECTION_H_

#include <span>

#include "algorithms/pair_values.h"
#include "refine/search.h"

namespace epsim::internal {

// Narrows `bounds`, on the largest distance among `goals`, to at most `width`.
void Bisect(Refinement& refinement, std::span<const Pair> goals, const Integer& width,
            Interval& bounds);

// Gives each pair an upper bound that is within `width` of its distance. All the
// pairs of an interval share its probe.
PairValues BisectAll(Refinement& refinement, const Problem& problem, const Integer& width);

}  // namespace epsim::internal

#endif  // EPSIM_ALGORITHMS_BISECTION_H_
