// Pairs that were ruled out wholesale, and the order in which that happened.
//
// An excluded pair fails the one-step test, just below the exclusion's level,
// over the pairs that went in the same round or later. That is all that an
// explanation needs to know.
#ifndef EPSIM_REFINE_EXCLUSION_H_
#define EPSIM_REFINE_EXCLUSION_H_

#include <cstdint>
#include <memory>
#include <vector>

#include "partition/split_tree.h"
#include "refine/pair_index.h"

namespace epsim::internal {

// What pair refinement has removed from within the blocks of an envelope.
struct Removals {
  PairIndex index;
  std::vector<std::uint32_t> round_of = {};  // By pair; 0 if it was not removed.
};

struct Exclusion {
  SplitTree envelope;
  std::shared_ptr<const Removals> removals = nullptr;
  std::uint32_t last_round = 0;  // Later removals are not part of this exclusion.

  bool Excludes(StateId u, StateId v) const {
    return !envelope.Together(u, v) || (removals && RoundOfRemoval(u, v) != 0);
  }

  // The pair must be excluded.
  std::uint64_t TimeOf(StateId u, StateId v) const {
    if (!envelope.Together(u, v)) return envelope.SeparationRound(u, v);
    return std::uint64_t{kNone} + RoundOfRemoval(u, v);
  }
  static constexpr std::uint64_t kAfterAllTimes = 2 * std::uint64_t{kNone};

  std::uint32_t RoundOfRemoval(StateId u, StateId v) const {
    const PairId id = removals->index.Find(u, v);
    const std::uint32_t round = id == kNoPair ? 0 : removals->round_of[id];
    return round <= last_round ? round : 0;
  }

  std::size_t Bytes() const {
    return envelope.Bytes() + (removals ? BytesOf(removals->round_of) : 0);
  }
};

}  // namespace epsim::internal

#endif  // EPSIM_REFINE_EXCLUSION_H_
