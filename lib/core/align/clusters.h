// A finer guess than the shape, for states that only their masses tell apart.
#ifndef EPSIM_CORE_ALIGN_CLUSTERS_H_
#define EPSIM_CORE_ALIGN_CLUSTERS_H_

#include <optional>

#include "core/problem/problem.h"
#include "core/problem/split_tree.h"

namespace epsim::internal {

// Splits `shape` until choices of one block differ by about `radius` at most, summed over all
// their targets; an envelope would miss many small differences. Like the shape, it proves nothing.
// Nothing, if that splits no block or separates `pair`.
std::optional<SplitTree> SplitByMasses(const Problem& problem, const SplitTree& shape, Pair pair,
                                       const Rational& radius);

}  // namespace epsim::internal

#endif  // EPSIM_CORE_ALIGN_CLUSTERS_H_
