#include "core/refine/pair_layout.h"

#include <numeric>

#include "base/large.h"

namespace epsim::internal {
namespace {

// What `starts` reach, breadth first.
std::vector<StateId> Reached(const Graph& graph, std::span<const StateId> starts) {
  std::vector<StateId> order;
  std::vector<bool> is_seen(graph.state_count());
  const auto see = [&](StateId state) {
    if (!is_seen[state]) order.push_back(state);
    is_seen[state] = true;
  };
  for (std::size_t next = 0; const StateId start : starts) {
    for (see(start); next < order.size(); ++next) {
      for (const Entry entry : graph.entries_of_state(order[next])) see(entry.target);
    }
  }
  return order;
}

// The same in topological order, where each cycle is entered at the state that was reached first.
std::vector<StateId> ForwardOrder(const Graph& graph, std::span<const StateId> starts) {
  const std::vector<StateId> reached = Reached(graph, starts);
  std::vector<std::uint32_t> waiting(graph.state_count());  // kNone once a state is placed.
  for (const StateId state : reached) {
    for (const Entry entry : graph.entries_of_state(state)) {
      waiting[entry.target] += entry.target == state ? 0 : 1;
    }
  }
  std::vector<StateId> order;
  const auto place = [&](StateId state) {
    waiting[state] = kNone;
    order.push_back(state);
  };
  for (std::size_t next = 0; const StateId start : reached) {
    if (waiting[start] != kNone) place(start);
    for (; next < order.size(); ++next) {
      for (const Entry entry : graph.entries_of_state(order[next])) {
        if (waiting[entry.target] != kNone && --waiting[entry.target] == 0) place(entry.target);
      }
    }
  }
  return order;
}

std::vector<StateId> AllInForwardOrder(const Graph& graph) {
  return ForwardOrder(graph, std::vector(graph.states().begin(), graph.states().end()));
}

std::vector<std::uint32_t> PositionsOf(std::span<const StateId> order, std::size_t state_count) {
  std::vector<std::uint32_t> positions(state_count, kNone);
  for (const std::uint32_t i : Ids(order.size())) positions[order[i]] = i;
  return positions;
}

}  // namespace

PairLayout::PairLayout(const Graph& graph, std::vector<StateId> rows, std::vector<StateId> columns)
    : row_states_(std::move(rows)),
      column_states_(std::move(columns)),
      row_of_(PositionsOf(row_states_, graph.state_count())),
      column_of_(PositionsOf(column_states_, graph.state_count())) {}

PairLayout PairLayout::OfBlocks(const Graph& graph, std::span<const BlockId> block_of) {
  const std::vector<StateId> order = AllInForwardOrder(graph);
  PairLayout layout(graph, order, order);
  layout.GroupColumns(block_of, std::vector(order.size(), Range{0, kNone - 1}));
  layout.is_symmetric_ = true;
  return layout;
}

PairLayout PairLayout::OfReach(const Graph& graph, std::span<const BlockId> block_of,
                               std::span<const Pair> goals) {
  const auto order_from = [&](StateId Pair::*side) {
    std::vector<StateId> starts;
    for (const Pair& goal : goals) starts.push_back(goal.*side);
    return ForwardOrder(graph, starts);
  };
  PairLayout layout(graph, order_from(&Pair::s), order_from(&Pair::t));
  layout.GroupColumns(block_of, layout.ReachedRanges(graph, goals));
  return layout;
}

// Follows the product of the two sides with one range of columns for each row. In a layered model
// that is one layer. Where a cycle would widen a range, it and all that follow get every column.
auto PairLayout::ReachedRanges(const Graph& graph, std::span<const Pair> goals) const
    -> std::vector<Range> {
  const auto widen = [](Range& range, Range more) {
    range = {std::min(range.first, more.first), std::max(range.last, more.last)};
  };
  // The least target of the columns from each one on, and the greatest of those up to it.
  const std::size_t count = column_states_.size();
  std::vector<Range> targets(count);
  for (const std::uint32_t column : Ids(count)) {
    if (column > 0) targets[column].last = targets[column - 1].last;
    for (const Entry entry : graph.entries_of_state(column_states_[column])) {
      widen(targets[column], {column_of_[entry.target], column_of_[entry.target]});
    }
  }
  for (std::size_t i = count; i-- > 1;) {
    targets[i - 1].first = std::min(targets[i - 1].first, targets[i].first);
  }

  std::vector<Range> ranges(row_states_.size());
  std::vector<StateId> on_cycles;
  for (const auto [s, t] : goals) widen(ranges[row_of_[s]], {column_of_[t], column_of_[t]});
  for (const std::uint32_t row : Ids(ranges.size())) {
    if (ranges[row].first > ranges[row].last) continue;
    const Range next = {targets[ranges[row].first].first, targets[ranges[row].last].last};
    for (const Entry entry : graph.entries_of_state(row_states_[row])) {
      Range& range = ranges[row_of_[entry.target]];
      if (row_of_[entry.target] > row) {
        widen(range, next);
      } else if (next.first < range.first || next.last > range.last) {
        on_cycles.push_back(entry.target);
      }
    }
  }
  for (const StateId state : Reached(graph, on_cycles)) ranges[row_of_[state]] = {0, kNone - 1};
  return ranges;
}

// Within a block the columns keep their order, so each range stays in one piece.
void PairLayout::GroupColumns(std::span<const BlockId> block_of, std::span<const Range> ranges) {
  // Blocks follow their first members, so that neighbours stay close.
  std::vector<std::uint32_t> rank(block_of.size(), kNone);
  std::vector<std::uint64_t> keys;
  for (const std::uint32_t position : Ids(column_states_.size())) {
    std::uint32_t& first = rank[block_of[column_states_[position]]];
    first = std::min(first, position);
    keys.push_back(Pair{first, position}.Key());
  }
  std::ranges::sort(keys);
  const std::vector<StateId> before = column_states_;
  for (const std::uint32_t column : Ids(keys.size())) {
    column_states_[column] = before[keys[column] & UINT32_MAX];
    column_of_[column_states_[column]] = column;
  }
  std::size_t start = 0;
  for (const std::uint32_t row : Ids(row_states_.size())) {
    const auto column_at = [&](std::uint32_t position) {
      const Pair key = {rank[block_of[row_states_[row]]], position};
      return static_cast<std::uint32_t>(std::ranges::lower_bound(keys, key.Key()) - keys.begin());
    };
    const std::uint32_t first = column_at(ranges[row].first);
    const std::uint32_t end = std::max(first, column_at(ranges[row].last + 1));
    rows_.push_back({start, first, end});
    start += first == end ? 0 : WordsFor(end) - first / 64;
    pair_count_ += end - first;
  }
  rows_.push_back({start, 0, 0});
}

PairLayout PairLayout::OfList(const Graph& graph, std::vector<Pair> pairs) {
  const std::vector<StateId> order = AllInForwardOrder(graph);
  PairLayout layout(graph, order, order);
  layout.is_list_ = true;
  for (const StateId state : order) pairs.push_back({state, state});
  for (Pair& pair : pairs) pair = {layout.row_of_[pair.s], layout.column_of_[pair.t]};
  std::ranges::sort(pairs, {}, &Pair::Key);
  for (const auto [row, column] : pairs) {
    const bool starts_row = layout.rows_.size() == row;
    if (starts_row) layout.rows_.push_back({layout.listed_.size(), 0, 0});
    if (starts_row || layout.listed_.back() != column / 64) {
      layout.listed_.push_back(column / 64);
      layout.listed_bits_.push_back(0);
    }
    layout.listed_bits_.back() |= BitOf(column);
  }
  layout.rows_.push_back({layout.listed_.size(), 0, 0});
  layout.pair_count_ = pairs.size();
  return layout;
}

std::size_t PairLayout::FindListed(std::uint32_t row, std::uint32_t column_word) const {
  const std::uint32_t* const end = listed_.data() + rows_[row + 1].start;
  const std::uint32_t* const found =
      std::lower_bound(listed_.data() + rows_[row].start, end, column_word);
  return found != end && *found == column_word ? static_cast<std::size_t>(found - listed_.data())
                                               : kNoWord;
}

Bits PairLayout::Candidates() const {
  Context unlimited;
  return Candidates(unlimited);
}

Bits PairLayout::Candidates(Context& context) const {
  if (is_list_) return listed_bits_;
  Bits bits = LargeVector(word_count(), ~std::uint64_t{0}, context);
  for (const std::uint32_t row : Ids(row_states_.size())) {
    const auto [start, first, end] = rows_[row];
    if (first == end) continue;
    bits[start] &= ~(BitOf(first) - 1);
    if (end % 64 != 0) bits[rows_[row + 1].start - 1] &= BitOf(end) - 1;
  }
  return bits;
}

std::size_t PairLayout::Bytes() const {
  return BytesOf(row_states_, column_states_, row_of_, column_of_, rows_, listed_, listed_bits_);
}

}  // namespace epsim::internal
