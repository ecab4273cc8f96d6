// Gives each candidate pair one bit: the first state picks a row, and the second a column.
//
// States are ordered so that a row's candidates lie in few words of 64 columns, and so that most
// transitions lead forwards. A row holds only the words that have a candidate.
#ifndef EPSIM_CORE_REFINE_PAIR_LAYOUT_H_
#define EPSIM_CORE_REFINE_PAIR_LAYOUT_H_

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "base/bits.h"
#include "base/context.h"
#include "core/problem/pair.h"
#include "core/problem/split_tree.h"

namespace epsim::internal {

inline constexpr std::size_t kNoWord = SIZE_MAX;

// Some of the pairs of one word.
struct PairWord {
  std::size_t word;
  std::uint64_t bits;
};

class PairLayout {
 public:
  // All pairs within each block.
  static PairLayout OfBlocks(const Graph& graph, std::span<const BlockId> block_of);
  // Of those, at least the ones that `goals` lead to, which are all that their answers depend on.
  static PairLayout OfReach(const Graph& graph, std::span<const BlockId> block_of,
                            std::span<const Pair> goals);
  // Just these, and each (s, s).
  static PairLayout OfList(const Graph& graph, std::vector<Pair> pairs);

  std::span<const StateId> row_states() const { return row_states_; }
  std::span<const StateId> column_states() const { return column_states_; }
  // These are kNone for a state that has no such place.
  std::uint32_t row_of(StateId state) const { return row_of_[state]; }
  std::uint32_t column_of(StateId state) const { return column_of_[state]; }

  std::size_t word_count() const { return rows_.back().start; }
  std::uint64_t pair_count() const { return pair_count_; }
  std::size_t Bytes() const;
  // Whether a row's words may have gaps between them.
  bool is_list() const { return is_list_; }
  // Whether (t, s) is known to be a candidate if (s, t) is.
  bool is_symmetric() const { return is_symmetric_; }

  // The words of a row are numbered from first_word(row) up to first_word(row + 1).
  std::size_t first_word(std::uint32_t row) const { return rows_[row].start; }
  // Which 64 columns one of the row's words stands for.
  std::uint32_t column_word(std::uint32_t row, std::size_t word) const {
    return is_list_
               ? listed_[word]
               : rows_[row].first_column / 64 + static_cast<std::uint32_t>(word - rows_[row].start);
  }
  [[gnu::always_inline]] std::size_t FindWord(std::uint32_t row, std::uint32_t column_word) const {
    if (is_list_) [[unlikely]]
      return FindListed(row, column_word);
    const std::size_t word = rows_[row].start + (column_word - rows_[row].first_column / 64);
    return word < rows_[row + 1].start ? word : kNoWord;
  }
  // The word is kNoWord if the pair has no bit. A pair that has one need not be a candidate.
  PairWord Find(Pair pair) const {
    const std::uint32_t column = column_of_[pair.t];
    if (row_of_[pair.s] == kNone || column == kNone) return {kNoWord, 0};
    return {FindWord(row_of_[pair.s], column / 64), BitOf(column)};
  }
  bool Contains(const Bits& bits, Pair pair) const {
    const PairWord place = Find(pair);
    return place.word != kNoWord && (bits[place.word] & place.bits) != 0;
  }

  Bits Candidates() const;
  Bits Candidates(Context& context) const;

  // Calls visit(pair) for the given bits of one of the row's words.
  template <class Visit>
  void ForEachIn(std::uint32_t row, PairWord pairs, Visit&& visit) const {
    const StateId* const columns = &column_states_[std::size_t{64} * column_word(row, pairs.word)];
    for (; pairs.bits != 0; pairs.bits &= pairs.bits - 1) {
      visit(Pair{row_states_[row], columns[LowestBit(pairs.bits)]});
    }
  }
  // Calls visit(row, word) for every word.
  template <class Visit>
  void ForEachWord(Visit&& visit) const {
    for (const std::uint32_t row : Ids(row_states_.size())) {
      for (std::size_t word = rows_[row].start; word < rows_[row + 1].start; ++word)
        visit(row, word);
    }
  }

 private:
  struct Row {
    std::size_t start;
    // Its candidates, unless they are listed.
    std::uint32_t first_column;
    std::uint32_t end_column;
  };
  // Positions in the order of the columns before they were grouped by blocks.
  struct Range {
    std::uint32_t first = kNone;
    std::uint32_t last = 0;
  };

  PairLayout(const Graph& graph, std::vector<StateId> rows, std::vector<StateId> columns);
  std::vector<Range> ReachedRanges(const Graph& graph, std::span<const Pair> goals) const;
  void GroupColumns(std::span<const BlockId> block_of, std::span<const Range> ranges);
  [[gnu::noinline]] std::size_t FindListed(std::uint32_t row, std::uint32_t column_word) const;

  std::vector<StateId> row_states_;
  std::vector<StateId> column_states_;
  std::vector<std::uint32_t> row_of_;
  std::vector<std::uint32_t> column_of_;
  std::vector<Row> rows_;  // And one more.
  std::uint64_t pair_count_ = 0;
  bool is_list_ = false;
  bool is_symmetric_ = false;
  std::vector<std::uint32_t> listed_;  // By word: its columns, ascending in each row.
  Bits listed_bits_;
};

}  // namespace epsim::internal

#endif  // EPSIM_CORE_REFINE_PAIR_LAYOUT_H_
