// A partition of the states that remembers when any two were separated.
#ifndef EPSIM_CORE_PROBLEM_SPLIT_TREE_H_
#define EPSIM_CORE_PROBLEM_SPLIT_TREE_H_

#include <cstdint>
#include <span>
#include <utility>
#include <vector>

#include "model/graph.h"

namespace epsim::internal {

using BlockId = std::uint32_t;

// Renumbers blocks, of which there are `count`.
inline std::vector<BlockId> InOrderOfFirstUse(std::vector<BlockId> block_of, BlockId count) {
  std::vector<BlockId> new_id(count, kNone);
  for (BlockId next = 0; BlockId & block : block_of) {
    if (new_id[block] == kNone) new_id[block] = next++;
    block = new_id[block];
  }
  return block_of;
}

struct SplitTree {
  struct Birth {
    BlockId parent;
    std::uint32_t round;
  };

  std::vector<BlockId> block_of;
  // Blocks are numbered in order of birth. Each had at most half of its
  // parent's states, so the tree's depth is logarithmic.
  std::vector<Birth> births;

  bool Together(StateId u, StateId v) const { return block_of[u] == block_of[v]; }

  // The round that separated them, counted from 0; else kNone.
  std::uint32_t SeparationRound(StateId u, StateId v) const {
    std::uint32_t round = kNone;
    for (BlockId a = block_of[u], b = block_of[v]; a != b; a = births[a].parent) {
      if (a < b) std::swap(a, b);
      round = births[a].round;
    }
    return round;
  }

  // Adds states, each to the block of its origin, or for kNone to any.
  void Inherit(std::span<const StateId> origins) {
    for (const StateId origin : origins) block_of.push_back(origin == kNone ? 0 : block_of[origin]);
  }

  std::size_t Bytes() const { return BytesOf(block_of, births); }
};

}  // namespace epsim::internal

#endif  // EPSIM_CORE_PROBLEM_SPLIT_TREE_H_
