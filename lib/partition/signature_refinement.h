// Partition refinement by any signature that looks one step ahead.
//
// A round signs only the dirty states: those with a successor that has just
// moved to a new block. The largest part of a split keeps the block's number, so
// a state moves at most log n times.
#ifndef EPSIM_PARTITION_SIGNATURE_REFINEMENT_H_
#define EPSIM_PARTITION_SIGNATURE_REFINEMENT_H_

#include <algorithm>
#include <array>
#include <span>
#include <vector>

#include "base/bits.h"
#include "base/mix.h"
#include "model/predecessors.h"
#include "partition/group_table.h"

namespace epsim::internal {

class SignatureRefinement {
 public:
  // The states start as one block, all dirty.
  SignatureRefinement(const Graph& graph, Context& context);

  bool done() const { return dirty_.empty(); }
  BlockId block_of(StateId state) const { return block_of_[state]; }
  BlockId block_count() const { return static_cast<BlockId>(blocks_.size()); }
  BlockId parent(BlockId block) const { return births_[block].parent; }

  // Dirty states part from the others of their block, and from each other unless
  // their labels and signatures are equal. So a signature must change whenever a
  // successor moves, and be well mixed. A large round is shared among `signers`,
  // which changes nothing but its time. Returns the states that moved.
  template <class Signer>
  std::span<const StateId> Round(std::span<Signer> signers) {
    Share(signers.size());
    if (shares_.size() == 1) {
      Sign(shares_[0], signers[0]);
    } else {
      context_.Parallel(shares_.size(), [&](std::size_t i) { Sign(shares_[i], signers[i]); });
    }
    return Split();
  }
  std::size_t dirty_count() const { return dirty_.size(); }

  // Each state's block, renumbered in the order of first states.
  std::vector<StateId> Classes() && {
    return InOrderOfFirstUse(std::move(block_of_), block_count());
  }
  SplitTree Tree() && { return {std::move(block_of_), std::move(births_)}; }

 private:
  struct Block {
    std::uint32_t size;
    // Its members are in this range of `members_`, among states that have left.
    std::uint32_t begin;
    std::uint32_t end;
    // Within a round.
    std::uint32_t dirty = 0;
    std::uint32_t largest_group = kNone;
  };
  // One worker's part of `dirty_`. Aligned, so that no two share a cache line.
  struct alignas(64) Worker {
    std::size_t begin = 0;
    std::size_t end = 0;
    GroupTable table;
    std::vector<std::uint32_t>
        merged;  // By its groups: their positions in the first worker's table.
  };

  // Signing and counting take turns, so that the loads of each can overlap.
  template <class Signer>
  void Sign(Worker& worker, Signer& signer) {
    constexpr std::size_t kBatch = 64;
    std::array<Group, kBatch> batch;  // NOLINT(*-member-init)
    for (std::size_t first = worker.begin; first < worker.end; first += kBatch) {
      const std::size_t count = std::min(kBatch, worker.end - first);
      for (std::size_t i = 0; i < count; ++i) {
        Prefetch(first + i);
        const StateId state = dirty_[first + i];
        const std::uint64_t place = std::uint64_t{graph_.label(state)} << 32U | block_of_[state];
        batch[i] = {signer(state) + place * 0x9E3779B97F4A7C15, block_of_[state], 1};
        worker.table.Prefetch(batch[i].key);
      }
      for (std::size_t i = 0; i < count; ++i) group_of_[first + i] = worker.table.Add(batch[i]);
    }
  }

  // A state is four dependent loads away from the blocks of its targets.
  void Prefetch(std::size_t i) const {
    if (i + 20 >= dirty_.size()) return;
    graph_.PrefetchState(dirty_[i + 20]);
    __builtin_prefetch(&block_of_[dirty_[i + 20]]);
    graph_.PrefetchChoices(dirty_[i + 12]);
    graph_.PrefetchEntries(dirty_[i + 6]);
  }

  void Share(std::size_t most_workers);
  void MergeGroups();
  std::span<const StateId> Split();
  void ChooseBlocks();
  BlockId AddBlock(BlockId parent, std::uint32_t size);
  void MoveCleanMembers(BlockId block);
  void CompactMembers();
  void MarkSourcesOf(std::span<const StateId> moved);

  const Graph& graph_;
  Context& context_;
  Reservation memory_;
  Predecessors<StateId> sources_;
  std::vector<BlockId> block_of_;
  std::vector<Block> blocks_;
  std::vector<SplitTree::Birth> births_;
  std::vector<StateId> members_;  // Only appended to, until it is compacted.
  std::uint32_t round_ = 0;

  std::vector<StateId> dirty_;
  Bits is_dirty_;
  Bits is_alone_;  // Known to be, and so never dirty again.

  std::vector<Worker> workers_;
  std::span<Worker> shares_;             // Those at work in this round.
  std::vector<std::uint32_t> group_of_;  // By position in `dirty_`.
};

}  // namespace epsim::internal

#endif  // EPSIM_PARTITION_SIGNATURE_REFINEMENT_H_
