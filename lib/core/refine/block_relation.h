// Refines a relation between blocks of states, where no envelope can split them.
//
// States that are bisimilar for k steps have the same partners for k steps. So
// round k splits the blocks by one more step, lets the parts inherit their
// block's partners, and tests one pair of states for each pair of blocks. Pairs
// that differ early are thus lost while there are few blocks to tell them apart,
// and no round needs a place for every pair of states.
#ifndef EPSIM_CORE_REFINE_BLOCK_RELATION_H_
#define EPSIM_CORE_REFINE_BLOCK_RELATION_H_

#include <cstddef>
#include <optional>
#include <vector>

#include "core/problem/problem.h"

namespace epsim::internal {

// A list that holds every pair of the simulation at `tolerance`. Nothing, if it
// takes more than `most_pairs` at a time, or too many tests for so many.
std::optional<std::vector<Pair>> CandidatesByBlocks(const Problem& problem,
                                                    const Tolerance& tolerance,
                                                    std::size_t most_pairs);

}  // namespace epsim::internal

#endif  // EPSIM_CORE_REFINE_BLOCK_RELATION_H_
