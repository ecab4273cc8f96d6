// A refinable partition of 0..n-1.
//
// Touch some elements, then split: the cost follows the touched elements. The largest part of a
// split keeps the block's number, so an element moves to a new block at most log n times.
#ifndef EPSIM_CORE_PARTITION_PARTITION_H_
#define EPSIM_CORE_PARTITION_PARTITION_H_

#include <algorithm>
#include <array>
#include <span>
#include <vector>

#include "base/bits.h"
#include "base/mix.h"
#include "core/partition/group_table.h"

namespace epsim::internal {

class Partition {
 public:
  using Element = std::uint32_t;

  // One block, all of it touched.
  Partition(std::uint32_t count, Context& context);

  BlockId block_of(Element x) const { return block_of_[x]; }
  BlockId block_count() const { return static_cast<BlockId>(blocks_.size()); }
  BlockId parent(BlockId block) const { return births_[block].parent; }
  std::uint32_t size(BlockId block) const { return blocks_[block].size; }
  // They stay in place until the next split.
  std::span<const Element> Members(BlockId block);
  void Prefetch(Element x) const { __builtin_prefetch(&block_of_[x]); }

  // If so, it is of no further interest. It may be alone without this being known.
  bool IsAlone(Element x) const { return HasBit(is_alone_, x); }
  void Touch(Element x) {
    if (((is_touched_[x / 64] | is_alone_[x / 64]) & BitOf(x)) != 0) return;
    is_touched_[x / 64] |= BitOf(x);
    touched_.push_back(x);
  }
  void TouchAll();
  std::span<const Element> touched() const { return touched_; }

  // One round: touched elements part from the others of their block, and from each other unless
  // signer(x), which must be well mixed, is equal. All are signed before any moves. A large round
  // is shared among the signers, which changes nothing but its time. Returns those that moved.
  template <class Signer>
  std::span<const Element> SplitAmong(std::span<Signer> signers) {
    Share(signers.size());
    if (shares_.size() == 1) {
      Sign(shares_[0], signers[0]);
    } else {
      context_.Parallel(shares_.size(), [&](std::size_t i) { Sign(shares_[i], signers[i]); });
    }
    return MoveGroups();
  }
  template <class Signer>
  std::span<const Element> Split(Signer signer) {
    return SplitAmong(std::span<Signer>(&signer, 1));
  }

  // Each element's block, renumbered in the order of first elements.
  std::vector<BlockId> Classes() const { return InOrderOfFirstUse(block_of_, block_count()); }
  SplitTree Tree() const { return {block_of_, births_}; }

 private:
  struct Block {
    std::uint32_t size;
    // Its members are in this range of `members_`, among elements that have left.
    std::uint32_t begin;
    std::uint32_t end;
    // Within a round.
    std::uint32_t touched = 0;
    std::uint32_t largest_group = kNone;
  };
  // One worker's part of `touched_`. Aligned, so that no two share a cache line.
  struct alignas(64) Worker {
    std::size_t begin = 0;
    std::size_t end = 0;
    GroupTable table;
    std::vector<std::uint32_t> merged;  // Its groups' positions in the first worker's table.
  };

  // Signing and counting take turns, so that the loads of each can overlap.
  template <class Signer>
  void Sign(Worker& worker, Signer& signer) {
    constexpr std::size_t kBatch = 64;
    std::array<Group, kBatch> batch;  // NOLINT(*-member-init)
    for (std::size_t first = worker.begin; first < worker.end; first += kBatch) {
      const std::size_t count = std::min(kBatch, worker.end - first);
      for (std::size_t i = 0; i < count; ++i) {
        if constexpr (requires { signer.Prefetch(touched()); }) {
          signer.Prefetch(touched().subspan(first + i));
        }
        const Element x = touched_[first + i];
        batch[i] = {signer(x) + block_of_[x] * 0x9E3779B97F4A7C15, block_of_[x], 1};
        worker.table.Prefetch(batch[i].key);
      }
      for (std::size_t i = 0; i < count; ++i) group_of_[first + i] = worker.table.Add(batch[i]);
    }
  }

  void Share(std::size_t most_workers);
  void MergeGroups();
  std::span<const Element> MoveGroups();
  void ChooseBlocks();
  BlockId AddBlock(BlockId parent, std::uint32_t size);
  void MoveUntouched(BlockId block);
  void CompactMembers();
  bool IsConsistent() const;

  Context& context_;
  Reservation memory_;
  std::vector<BlockId> block_of_;
  std::vector<Block> blocks_;
  std::vector<SplitTree::Birth> births_;
  std::vector<Element> members_;  // Only appended to, until it is compacted.
  std::uint32_t round_ = 0;

  std::vector<Element> touched_;
  Bits is_touched_;
  Bits is_alone_;

  std::vector<Worker> workers_;
  std::span<Worker> shares_;             // Those at work in this round.
  std::vector<std::uint32_t> group_of_;  // By position in `touched_`.
};

// The states of a graph, split by their labels in round 0.
class StatePartition : public Partition {
 public:
  StatePartition(const Graph& graph, Context& context) : Partition(graph.state_count(), context) {
    Split([&](StateId state) { return Mix(graph.label(state)); });
  }
};

}  // namespace epsim::internal

#endif  // EPSIM_CORE_PARTITION_PARTITION_H_
