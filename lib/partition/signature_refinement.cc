#include "partition/signature_refinement.h"

#include <numeric>

namespace epsim::internal {
namespace {

constexpr std::size_t kBytesPerSignedState = 48;
constexpr std::size_t kLeastShare = 1024;

}  // namespace

SignatureRefinement::SignatureRefinement(const Graph& graph, Context& context)
    : graph_(graph),
      context_(context),
      memory_(context, graph.state_count() * kBytesPerSignedState),
      sources_(SourcesOf(graph, context)),
      block_of_(graph.state_count()),
      dirty_(graph.state_count()),
      is_alone_(WordsFor(graph.state_count())) {
  const StateId count = graph.state_count();
  std::iota(dirty_.begin(), dirty_.end(), 0);
  SetFirstBits(is_dirty_, count);
  // Untouched pages cost nothing, and growing would copy.
  blocks_.reserve(count);
  births_.reserve(count);
  members_.reserve(2 * dirty_.size());
  members_ = dirty_;
  blocks_.push_back({count, 0, count});
  births_.push_back({0, 0});
}

void SignatureRefinement::Share(std::size_t most_workers) {
  const std::size_t count = std::clamp<std::size_t>(dirty_.size() / kLeastShare, 1, most_workers);
  if (workers_.size() < count) workers_.resize(count);
  shares_ = std::span(workers_).first(count);
  for (std::size_t i = 0; Worker & worker : shares_) {
    worker.begin = dirty_.size() * i / count;
    worker.end = dirty_.size() * ++i / count;
    worker.table.Clear(std::min(worker.end - worker.begin, 16 + worker.table.groups().size()));
  }
  group_of_.resize(dirty_.size());
}

void SignatureRefinement::MergeGroups() {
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
BlockId SignatureRefinement::AddBlock(BlockId parent, std::uint32_t size) {
  const auto begin = static_cast<std::uint32_t>(members_.size());
  members_.resize(members_.size() + size);
  blocks_[parent].size -= size;
  blocks_.push_back({size, begin, begin});
  births_.push_back({parent, round_});
  return block_count() - 1;
}

// They are fewer than the dirty ones, and a state that has left is skipped only once.
void SignatureRefinement::MoveCleanMembers(BlockId block) {
  const BlockId clean = AddBlock(block, blocks_[block].size - blocks_[block].dirty);
  Block& old = blocks_[block];
  const std::uint32_t end = std::exchange(old.end, old.begin);
  for (std::uint32_t i = old.begin; i < end; ++i) {
    const StateId state = members_[i];
    if (block_of(state) != block) continue;
    const BlockId home = HasBit(is_dirty_, state) ? block : clean;
    block_of_[state] = home;
    members_[blocks_[home].end++] = state;
  }
}

// Gives each group its new block, or kNone if it stays.
void SignatureRefinement::ChooseBlocks() {
  const std::span<Group> groups = shares_[0].table.groups();
  for (const std::uint32_t id : Ids(groups.size())) {
    Block& block = blocks_[groups[id].block];
    if (block.dirty == 0 || groups[id].size > groups[block.largest_group].size) {
      block.largest_group = id;
    }
    block.dirty += groups[id].size;
  }
  for (const std::uint32_t id : Ids(groups.size())) {
    Group& group = groups[id];
    Block& block = blocks_[group.block];
    if (block.largest_group == id && group.size > block.size - block.dirty) {
      if (block.size > block.dirty) MoveCleanMembers(group.block);
      group.block = kNone;
    } else {
      group.block = AddBlock(group.block, group.size);
    }
    block.dirty -= group.size;
  }
}

void SignatureRefinement::CompactMembers() {
  std::uint32_t end = 0;
  for (Block& block : blocks_) {
    block.begin = block.end = end;
    if (block.size > 1) end += block.size;
  }
  members_.resize(end);
  for (const StateId i : Ids(block_of_.size())) {
    if (HasBit(is_alone_, i)) continue;
    if (Block& block = blocks_[block_of_[i]]; block.size > 1) members_[block.end++] = i;
  }
}

std::span<const StateId> SignatureRefinement::Split() {
  if (members_.size() + std::min(2 * dirty_.size(), block_of_.size()) > members_.capacity()) {
    CompactMembers();
  }
  const std::size_t unmoved = members_.size();
  MergeGroups();
  ChooseBlocks();
  const std::span<const Group> groups = shares_[0].table.groups();
  for (std::size_t i = 0; i < dirty_.size(); ++i) {
    const StateId state = dirty_[i];
    const Group& group = groups[group_of_[i]];
    is_dirty_[state / 64] = 0;
    if (group.size == 1) is_alone_[state / 64] |= BitOf(state);
    if (group.block == kNone) continue;
    block_of_[state] = group.block;
    members_[blocks_[group.block].end++] = state;
  }
  const std::span<const StateId> moved = std::span(members_).subspan(unmoved);
  MarkSourcesOf(moved);
  ++round_;
  return moved;
}

void SignatureRefinement::MarkSourcesOf(std::span<const StateId> moved) {
  dirty_.clear();
  for (std::size_t i = 0; i < moved.size(); ++i) {
    if (i + 12 < moved.size()) {
      sources_.PrefetchStart(moved[i + 12]);
      __builtin_prefetch(sources_[moved[i + 6]].data());
    }
    for (const StateId source : sources_[moved[i]]) {
      if (((is_dirty_[source / 64] | is_alone_[source / 64]) & BitOf(source)) != 0) continue;
      is_dirty_[source / 64] |= BitOf(source);
      dirty_.push_back(source);
    }
  }
  // Many states are signed faster in the order in which they lie.
  if (dirty_.size() < is_dirty_.size() / 2) return;
  dirty_.clear();
  ForEachBit(is_dirty_, [&](std::size_t i) { dirty_.push_back(static_cast<StateId>(i)); });
}

}  // namespace epsim::internal
