#include "core/partition/partition.h"

#include <bit>
#include <numeric>

#include "base/check.h"

namespace epsim::internal {
namespace {

// That many signatures take about as long as waking a thread.
constexpr std::size_t kLeastSignaturesPerThread = 4096;
constexpr std::size_t kBytesPerElement = 48;  // With scratch space and blocks.

}  // namespace

Partition::Partition(std::uint32_t count, Context& context)
    : context_(context),
      memory_(context, count * kBytesPerElement),
      block_of_(LargeVector<BlockId>(count)),
      touched_(LargeVector<Element>(count)),
      is_alone_(WordsFor(count)) {
  std::iota(touched_.begin(), touched_.end(), 0);
  SetFirstBits(is_touched_, count);
  // Untouched pages cost nothing, and growing would copy.
  ReserveLarge(blocks_, count);
  ReserveLarge(births_, count);
  ReserveLarge(members_, 3 * touched_.size());
  ReserveLarge(group_of_, count);
  members_ = touched_;
  if (count == 0) return;
  blocks_.push_back({count, 0, count});
  births_.push_back({0, 0});
}

std::span<const Partition::Element> Partition::Members(BlockId block) {
  Block& listed = blocks_[block];
  const std::span<Element> members =
      std::span(members_).subspan(listed.begin, listed.end - listed.begin);
  if (members.size() != listed.size) {
    [[maybe_unused]] const auto gone =
        std::ranges::remove_if(members, [&](Element x) { return block_of_[x] != block; });
    listed.end = listed.begin + listed.size;
  }
  return members.first(listed.size);
}

// Each block lists all of its elements and knows their number, and only a lone one counts as alone.
bool Partition::IsConsistent() const {
  std::size_t listed = 0;
  for (const BlockId block : Ids(blocks_.size())) {
    std::uint32_t size = 0;
    for (const std::uint32_t i : IdsBetween(blocks_[block].begin, blocks_[block].end)) {
      if (block_of_[members_[i]] != block) continue;
      if (IsAlone(members_[i]) && blocks_[block].size != 1) return false;
      ++size;
    }
    if (size != blocks_[block].size || size == 0) return false;
    listed += size;
  }
  return listed == block_of_.size();
}

void Partition::TouchAll() {
  for (const Element x : Ids(block_of_.size())) Touch(x);
}

void Partition::Share(std::size_t most_workers) {
  // Many elements are signed faster in the order in which they lie.
  if (touched_.size() >= is_touched_.size() / 2 && touched_.size() < block_of_.size()) {
    touched_.clear();
    ForEachBit(is_touched_, [&](std::size_t x) { touched_.push_back(static_cast<Element>(x)); });
  }
  const std::size_t count =
      std::clamp<std::size_t>(touched_.size() / kLeastSignaturesPerThread, 1, most_workers);
  if (workers_.size() < count) workers_.resize(count);
  shares_ = std::span(workers_).first(count);
  for (std::size_t i = 0; Worker & worker : shares_) {
    worker.begin = touched_.size() * i / count;
    worker.end = touched_.size() * ++i / count;
    worker.table.Clear(std::min(worker.end - worker.begin, 16 + worker.table.groups().size()));
  }
  group_of_.resize(touched_.size());
}

void Partition::MergeGroups() {
  GroupTable& all = shares_[0].table;
  for (Worker& worker : shares_.subspan(1)) {
    const std::span<const Group> groups = worker.table.groups();
    worker.merged.resize(groups.size());
    for (std::size_t i = 0; i < groups.size(); ++i) {
      if (i + 16 < groups.size()) all.Prefetch(groups[i + 16].key);
      worker.merged[i] = all.Add(groups[i]);
    }
    for (std::size_t i = worker.begin; i < worker.end; ++i)
      group_of_[i] = worker.merged[group_of_[i]];
  }
}

// Its list starts out empty, with room for `size`.
BlockId Partition::AddBlock(BlockId parent, std::uint32_t size) {
  const auto begin = static_cast<std::uint32_t>(members_.size());
  members_.resize(members_.size() + size);
  blocks_[parent].size -= size;
  blocks_.push_back({size, begin, begin});
  births_.push_back({parent, round_});
  return block_count() - 1;
}

// They are fewer than the touched ones, and an element that has left is skipped only once.
void Partition::MoveUntouched(BlockId block) {
  const BlockId untouched = AddBlock(block, blocks_[block].size - blocks_[block].touched);
  Block& old = blocks_[block];
  const std::uint32_t end = std::exchange(old.end, old.begin);
  for (std::uint32_t i = old.begin; i < end; ++i) {
    const Element x = members_[i];
    if (block_of(x) != block) continue;
    const BlockId home = HasBit(is_touched_, x) ? block : untouched;
    block_of_[x] = home;
    members_[blocks_[home].end++] = x;
  }
}

// Gives each group its new block, or kNone if it stays.
void Partition::ChooseBlocks() {
  const std::span<Group> groups = shares_[0].table.groups();
  for (const std::uint32_t id : Ids(groups.size())) {
    Block& block = blocks_[groups[id].block];
    if (block.touched == 0 || groups[id].size > groups[block.largest_group].size) {
      block.largest_group = id;
    }
    block.touched += groups[id].size;
  }
  for (const std::uint32_t id : Ids(groups.size())) {
    Group& group = groups[id];
    Block& block = blocks_[group.block];
    if (block.largest_group == id && group.size > block.size - block.touched) {
      if (block.size > block.touched) MoveUntouched(group.block);
      group.block = kNone;
    } else {
      group.block = AddBlock(group.block, group.size);
    }
    block.touched -= group.size;
  }
}

void Partition::CompactMembers() {
  std::uint32_t end = 0;
  for (Block& block : blocks_) {
    block.begin = block.end = end;
    end += block.size;
  }
  members_.resize(end);
  for (const Element x : Ids(block_of_.size())) members_[blocks_[block_of_[x]].end++] = x;
}

std::span<const Partition::Element> Partition::MoveGroups() {
  if (members_.size() + std::min(2 * touched_.size(), block_of_.size()) > members_.capacity()) {
    CompactMembers();
  }
  const std::size_t unmoved = members_.size();
  MergeGroups();
  ChooseBlocks();
  const std::span<const Group> groups = shares_[0].table.groups();
  for (std::size_t i = 0; i < touched_.size(); ++i) {
    const Element x = touched_[i];
    const Group& group = groups[group_of_[i]];
    is_touched_[x / 64] = 0;
    if (group.size == 1) is_alone_[x / 64] |= BitOf(x);
    if (group.block == kNone) continue;
    block_of_[x] = group.block;
    members_[blocks_[group.block].end++] = x;
  }
  const std::span<const Element> moved = std::span(members_).subspan(unmoved);
  touched_.clear();
  ++round_;
  // There can be as many rounds as elements, and the check takes a pass over them all.
  CheckInvariant("a partition's blocks list their elements",
                 [&] { return !std::has_single_bit(round_) || IsConsistent(); });
  return moved;
}

}  // namespace epsim::internal
