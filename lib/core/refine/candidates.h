// The pairs that refinement starts from.
#ifndef EPSIM_CORE_REFINE_CANDIDATES_H_
#define EPSIM_CORE_REFINE_CANDIDATES_H_

#include <cstdint>
#include <optional>
#include <span>

#include "core/problem/problem.h"
#include "core/refine/pair_layout.h"

namespace epsim::internal {

// The pairs of classes that an answer is needed for, or nothing for all of them.
using Goals = std::optional<std::span<const Pair>>;

// Holds every pair that is related at `tolerance`, as far as the goals depend on it.
PairLayout CandidatesAt(const Problem& problem, TestKind kind, const Tolerance& tolerance,
                        Goals goals);

// For the finite levels of a discount: the pairs with equal labels, within `depth` steps of the
// goals.
PairLayout CandidatesWithin(const Problem& problem, std::uint64_t depth, Goals goals);

// The pairs within the given blocks that the goals depend on.
PairLayout CandidatesInBlocks(const Problem& problem, std::span<const BlockId> block_of,
                              Goals goals);

}  // namespace epsim::internal

#endif  // EPSIM_CORE_REFINE_CANDIDATES_H_
