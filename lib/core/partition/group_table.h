// Counts elements by their block and signature.
#ifndef EPSIM_CORE_PARTITION_GROUP_TABLE_H_
#define EPSIM_CORE_PARTITION_GROUP_TABLE_H_

#include <algorithm>
#include <bit>
#include <cstdint>
#include <span>
#include <vector>

#include "core/problem/split_tree.h"

namespace epsim::internal {

struct Group {
  std::uint64_t key;  // A well-mixed hash of the block and the signature.
  BlockId block;
  std::uint32_t size;
};

// It is emptied once a round, and most rounds are tiny; so unlike a general hash
// table it clears only as many slots as the next round is expected to need.
class GroupTable {
 public:
  std::span<Group> groups() { return groups_; }

  void Clear(std::size_t expected) {
    groups_.clear();
    Rehash(expected);
  }

  void Prefetch(std::uint64_t key) const { __builtin_prefetch(&slots_[key >> shift_]); }

  // Returns the group's position, which follows the order of first appearance.
  std::uint32_t Add(const Group& more) {
    std::size_t slot = more.key >> shift_;
    for (; slots_[slot] != kNone; slot = (slot + 1) & mask_) {
      if (Group& group = groups_[slots_[slot]];
          group.key == more.key && group.block == more.block) {
        group.size += more.size;
        return slots_[slot];
      }
    }
    const std::uint32_t position = slots_[slot] = static_cast<std::uint32_t>(groups_.size());
    groups_.push_back(more);
    if (2 * groups_.size() > mask_) Rehash(groups_.size());
    return position;
  }

 private:
  void Rehash(std::size_t expected) {
    mask_ = std::bit_ceil(3 * expected + 4) - 1;
    shift_ = std::countl_zero(std::uint64_t{mask_});
    slots_.assign(mask_ + 1, kNone);
    for (const std::uint32_t position : Ids(groups_.size())) {
      std::size_t slot = groups_[position].key >> shift_;
      while (slots_[slot] != kNone) slot = (slot + 1) & mask_;
      slots_[slot] = position;
    }
  }

  std::vector<Group> groups_;
  std::vector<std::uint32_t> slots_;  // Open addressing.
  std::size_t mask_ = 0;
  int shift_ = 0;
};

}  // namespace epsim::internal

#endif  // EPSIM_CORE_PARTITION_GROUP_TABLE_H_
