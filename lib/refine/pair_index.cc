#include "refine/pair_index.h"

#include <numeric>

namespace epsim::internal {

PairIndex PairIndex::OfBlocks(std::span<const std::uint32_t> block_of, bool symmetric) {
  const std::size_t blocks = block_of.empty() ? 0 : std::ranges::max(block_of) + std::size_t{1};
  std::vector<std::uint32_t> begin(blocks + 1);
  for (const std::uint32_t block : block_of) ++begin[block + 1];
  std::partial_sum(begin.begin(), begin.end(), begin.begin());

  PairIndex index;
  index.symmetric_ = symmetric;
  index.order_.resize(block_of.size());
  std::vector<std::uint32_t> next = begin;
  for (const StateId state : Ids(block_of.size())) {
    index.position_.push_back(next[block_of[state]]++);
    index.order_[index.position_.back()] = state;
  }
  index.starts_.push_back(0);
  for (const std::uint32_t row : Ids(block_of.size())) {
    const std::uint32_t block = block_of[index.order_[row]];
    const std::uint32_t first = symmetric ? row + 1 : begin[block];
    index.rows_.push_back({first, begin[block + 1] - first});
    index.starts_.push_back(index.starts_.back() + index.rows_.back().length);
  }
  return index;
}

PairIndex PairIndex::OfList(std::vector<Pair> pairs, StateId state_count, bool symmetric) {
  for (Pair& pair : pairs) pair = TestKind{.symmetric = symmetric}.Canonical(pair);
  std::erase_if(pairs, [](Pair pair) { return pair.s == pair.t; });
  std::ranges::sort(pairs, {}, &Pair::Key);
  pairs.erase(std::unique(pairs.begin(), pairs.end()), pairs.end());

  PairIndex index;
  index.symmetric_ = symmetric;
  index.is_list_ = true;
  index.order_.resize(state_count);
  std::iota(index.order_.begin(), index.order_.end(), 0);
  index.position_ = index.order_;
  index.starts_.resize(std::size_t{state_count} + 1);
  for (const auto [s, t] : pairs) {
    ++index.starts_[s + 1];
    index.columns_.push_back(t);
  }
  std::partial_sum(index.starts_.begin(), index.starts_.end(), index.starts_.begin());
  return index;
}

PairId PairIndex::FindInList(std::uint32_t row, std::uint32_t column) const {
  const std::uint32_t* const end = columns_.data() + starts_[row + 1];
  const std::uint32_t* const found = std::lower_bound(columns_.data() + starts_[row], end, column);
  return found != end && *found == column ? static_cast<PairId>(found - columns_.data()) : kNoPair;
}

std::uint32_t PairIndex::RowOf(PairId id, std::uint32_t hint) const {
  if (id >= starts_[hint + 1] && id < starts_[hint + 2]) return hint + 1;
  return static_cast<std::uint32_t>(std::ranges::upper_bound(starts_, id) - starts_.begin() - 1);
}

}  // namespace epsim::internal
