// The pairs that a whole relation starts from.
#ifndef EPSIM_REFINE_CANDIDATES_H_
#define EPSIM_REFINE_CANDIDATES_H_

#include <cstdint>
#include <optional>
#include <span>

#include "refine/pair_index.h"

namespace epsim::internal {

// Holds every pair that is related at `epsilon`. Without one, as for the finite
// levels of a discount, that is every pair with equal labels.
PairIndex AllCandidates(const Problem& problem, TestKind kind,
                        const std::optional<Integer>& epsilon);

// Those of `all` that `seeds` lead to within `depth` steps, which are all that
// their answers depend on; or `all` itself, where that would save little.
PairIndex CandidatesBelow(const Problem& problem, PairIndex all, std::span<const Pair> seeds,
                          std::uint64_t depth);

}  // namespace epsim::internal

#endif  // EPSIM_REFINE_CANDIDATES_H_
