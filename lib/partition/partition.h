// A refinable partition of 0..n-1, with blocks as ranges of one permutation.
//
// Touch some elements, then split: the cost follows the touched elements and
// the smaller parts. The largest part of a split keeps the block's number, so
// an element moves to a new block at most log n times.
#ifndef EPSIM_PARTITION_PARTITION_H_
#define EPSIM_PARTITION_PARTITION_H_

#include <algorithm>
#include <cstdint>
#include <span>
#include <vector>

#include "absl/functional/function_ref.h"
#include "base/mix.h"
#include "partition/split_tree.h"

namespace epsim::internal {

class Partition {
 public:
  using Element = std::uint32_t;

  // Round 0 splits by kind_of(element), which is a small number.
  Partition(std::uint32_t size, Context& context,
            absl::FunctionRef<std::uint32_t(Element)> kind_of);

  BlockId block_count() const { return static_cast<BlockId>(blocks_.size()); }
  BlockId block_of(Element x) const { return places_[x].block; }
  BlockId parent(BlockId block) const { return births_[block].parent; }
  std::span<const Element> members(BlockId block) const {
    return {order_.data() + blocks_[block].begin, order_.data() + blocks_[block].end};
  }

  // Returns false if x is alone in its block, and so of no further interest.
  bool Touch(Element x) {
    Place& place = places_[x];
    Block& block = blocks_[place.block];
    if (block.end - block.begin == 1) return false;
    if (place.position < block.touched_end) return true;
    if (block.touched_end == block.begin) touched_.push_back(place.block);
    const Element displaced = order_[block.touched_end];
    order_[place.position] = displaced;
    places_[displaced].position = place.position;
    order_[block.touched_end] = x;
    place.position = block.touched_end++;
    return true;
  }
  void TouchAll();
  bool AnyTouched() const { return !touched_.empty(); }

  // One round: touched elements part from the untouched and from each other
  // unless their signatures are equal. All signatures are taken before any
  // element moves. signature(x) must be a well-mixed 64-bit value.
  template <class Signature>
  void SplitBySignature(Signature&& signature) {
    signatures_.clear();
    for (const BlockId block : touched_) {
      for (const Element x : Touched(block)) signatures_.push_back(signature(x));
    }
    SplitBySignatures();
  }

  // One round: sorts each touched block by mass, 0 for the untouched, and cuts
  // it wherever neighbours differ by more than `gap`.
  template <class Mass>
  void SplitAtGaps(const std::vector<Mass>& mass, const Mass& gap) {
    for (const BlockId block : touched_) {
      const std::span<Element> touched = Touched(block);
      const bool all_touched = touched.size() == members(block).size();
      const auto [least, most] = std::ranges::minmax_element(
          touched, {}, [&](Element x) -> const Mass& { return mass[x]; });
      cuts_.clear();
      if (mass[*most] - mass[*least] > gap) {
        std::ranges::sort(touched, [&](Element x, Element y) { return mass[x] > mass[y]; });
        Renumber(block);
        for (const std::uint32_t i : Ids(touched.size() - 1)) {
          if (mass[touched[i]] - mass[touched[i + 1]] > gap) cuts_.push_back(i + 1);
        }
        if (!all_touched && mass[touched.back()] > gap) cuts_.push_back(Count(touched));
      } else if (!all_touched && mass[*least] > gap) {
        cuts_.push_back(Count(touched));
      }
      Cut(block);
    }
    EndRound();
  }

  SplitTree Tree() const;
  // Each element's block, renumbered in the order of first elements.
  std::vector<std::uint32_t> Classes() const;

 private:
  struct Place {
    BlockId block;
    std::uint32_t position;
  };
  // Invariant: order_[begin, touched_end) are the touched members.
  struct Block {
    std::uint32_t begin;
    std::uint32_t touched_end;
    std::uint32_t end;
  };

  static std::uint32_t Count(std::span<const Element> elements) {
    return static_cast<std::uint32_t>(elements.size());
  }
  std::span<Element> Touched(BlockId block) {
    return {order_.data() + blocks_[block].begin, order_.data() + blocks_[block].touched_end};
  }
  void SplitBySignatures();
  void Group(BlockId block, std::span<const std::uint64_t> signatures);
  void Renumber(BlockId block);
  void Cut(BlockId block);
  void EndRound();

  Reservation memory_;
  std::vector<Element> order_;
  std::vector<Place> places_;
  std::vector<Block> blocks_;
  std::vector<SplitTree::Birth> births_;
  std::vector<BlockId> touched_;
  std::uint32_t round_ = 0;

  // Scratch space.
  std::vector<std::uint64_t> signatures_;
  std::vector<std::uint32_t> cuts_;  // Ascending offsets into the block being split.
  std::vector<std::uint32_t> table_;
  std::vector<std::uint32_t> group_of_;
  std::vector<Element> unsorted_;
};

// The states of a graph, split by their labels in round 0.
class StatePartition : public Partition {
 public:
  StatePartition(const Graph& graph, Context& context)
      : Partition(graph.state_count(), context, [&](StateId state) { return graph.label(state); }) {
  }
};

}  // namespace epsim::internal

#endif  // EPSIM_PARTITION_PARTITION_H_
