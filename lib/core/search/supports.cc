#include "core/search/supports.h"

namespace epsim::internal {

void Supports::Set(PairId id, Mass deficit, std::span<const Pair> support) {
  if (nodes_.size() <= id) nodes_.resize(numbers_.size());
  Node& node = nodes_[id];
  const bool is_frozen =
      mark_ && id < mark_->pairs && node.first < mark_->pool + (node.count == 0 ? 1 : 0);
  if (is_frozen) trail_.emplace_back(id, node);
  node.deficit = deficit;
  live_ += support.size() - node.count;
  if (is_frozen || support.size() > node.count) {
    node.count = 0;
    if (pool_.size() > mark_.value_or(Mark()).pool + 2 * live_ + nodes_.size()) Compact();
    if (std::max(nodes_.size(), pool_.size()) + support.size() >= kLargestCount) {
      node.deficit = kNoFlows;
      throw Error(ErrorKind::kOutOfMemory, "the search has met more pairs than it can number");
    }
    node.first = static_cast<std::uint32_t>(pool_.size());
    pool_.resize(pool_.size() + support.size());
  }
  node.count = static_cast<std::uint32_t>(support.size());
  for (std::size_t i = node.first; const Pair pair : support) pool_[i++] = numbers_.FindOrAdd(pair);
}

void Supports::Compact() {
  const std::span<const PairId> frozen = std::span(pool_).first(mark_.value_or(Mark()).pool);
  std::vector<PairId> compact(frozen.begin(), frozen.end());
  compact.reserve(frozen.size() + 2 * live_);
  for (Node& node : nodes_) {
    if (node.first < frozen.size()) continue;
    const std::span<const PairId> own = std::span(pool_).subspan(node.first, node.count);
    node.first = static_cast<std::uint32_t>(own.empty() ? frozen.size() : compact.size());
    compact.insert(compact.end(), own.begin(), own.end());
  }
  pool_ = std::move(compact);
}

void Supports::SetMark() {
  Unmark();
  if (pool_.size() > 2 * live_ + nodes_.size()) Compact();
  mark_ = {numbers_.size(), pool_.size(), live_};
}

void Supports::Rewind() {
  for (const auto& [id, node] : trail_ | std::views::reverse) nodes_[id] = node;
  trail_.clear();
  nodes_.resize(mark_->pairs);
  pool_.resize(mark_->pool);
  live_ = mark_->live;
}

void Supports::KeepFirstPairs(PairId count) {
  if (count >= numbers_.size()) return;
  numbers_.Truncate(count);
  nodes_.resize(std::min<std::size_t>(nodes_.size(), count));
  live_ = 0;
  for (const PairId id : Ids(nodes_.size())) {
    if (std::ranges::any_of((*this)[id], [&](PairId used) { return used >= count; }))
      nodes_[id] = {};
    live_ += nodes_[id].count;
  }
}

void Supports::Unmark() {
  mark_.reset();
  trail_.clear();
}

}  // namespace epsim::internal
