// Numbers the candidate pairs of a whole relation, row by row.
#ifndef EPSIM_REFINE_PAIR_INDEX_H_
#define EPSIM_REFINE_PAIR_INDEX_H_

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "base/bits.h"
#include "model/problem.h"

namespace epsim::internal {

using PairId = std::uint64_t;
inline constexpr PairId kNoPair = UINT64_MAX;

// A symmetric index numbers (s, t) and (t, s) alike. A pair (s, s) is always
// related, whether it has a number or not.
class PairIndex {
 public:
  // All pairs within each block, in memory that follows the states alone.
  static PairIndex OfBlocks(std::span<const std::uint32_t> block_of, bool symmetric);
  // Just these.
  static PairIndex OfList(std::vector<Pair> pairs, StateId state_count, bool symmetric);

  PairId size() const { return starts_.back(); }
  bool symmetric() const { return symmetric_; }
  std::size_t Bytes() const { return BytesOf(position_, order_, rows_, starts_, columns_); }

  [[gnu::always_inline]] PairId Find(StateId s, StateId t) const {
    const std::uint32_t row = symmetric_ ? std::min(position_[s], position_[t]) : position_[s];
    const std::uint32_t column = position_[s] ^ position_[t] ^ row;
    if (is_list_) [[unlikely]]
      return FindInList(row, column);
    const std::uint32_t offset = column - rows_[row].first;  // Wraps around if it is before.
    return offset < rows_[row].length ? starts_[row] + offset : kNoPair;
  }

  // Calls visit(id, pair) for each set bit of `bits`, which stand for the pairs
  // from 64 * word on. `row` is a hint, left where the call ended.
  template <class Visit>
  void ForEachIn(std::size_t word, std::uint64_t bits, std::uint32_t& row, Visit&& visit) const {
    for (; bits != 0; bits &= bits - 1) {
      const PairId id = word * 64 + LowestBit(bits);
      if (id < starts_[row] || id >= starts_[row + 1]) row = RowOf(id, row);
      const PairId column = is_list_ ? columns_[id] : rows_[row].first + (id - starts_[row]);
      visit(id, Pair{order_[row], order_[column]});
    }
  }

  // The same with visit(id).
  template <class Visit>
  static void ForEachIdIn(std::size_t word, std::uint64_t bits, Visit&& visit) {
    for (; bits != 0; bits &= bits - 1) visit(PairId{word * 64 + LowestBit(bits)});
  }

  // Calls visit(id, pair) for every pair.
  template <class Visit>
  void ForEach(Visit&& visit) const {
    for (const std::uint32_t row : Ids(order_.size())) {
      for (PairId id = starts_[row]; id < starts_[row + 1]; ++id) {
        const PairId column = is_list_ ? columns_[id] : rows_[row].first + (id - starts_[row]);
        visit(id, Pair{order_[row], order_[column]});
      }
    }
  }

 private:
  struct Row {
    std::uint32_t first;
    std::uint32_t length;
  };

  [[gnu::noinline]] PairId FindInList(std::uint32_t row, std::uint32_t column) const;
  std::uint32_t RowOf(PairId id, std::uint32_t hint) const;

  bool symmetric_ = false;
  bool is_list_ = false;
  // Rows and columns are positions in an order that keeps each block together.
  std::vector<std::uint32_t> position_;
  std::vector<StateId> order_;
  std::vector<PairId> starts_;          // By row, and one more.
  std::vector<Row> rows_;               // Of blocks: the columns of each row.
  std::vector<std::uint32_t> columns_;  // Of a list: by pair, ascending in each row.
};

// A set of candidate pairs, and the identity.
struct PairSet {
  const PairIndex& index;
  const Bits& bits;

  [[gnu::always_inline]] bool operator()(StateId s, StateId t) const {
    const PairId id = index.Find(s, t);
    return id == kNoPair ? s == t : HasBit(bits, id);
  }
};

}  // namespace epsim::internal

#endif  // EPSIM_REFINE_PAIR_INDEX_H_
