// The pairs that must be tested again, as bits beside the relation's. Any thread may add to it.
#ifndef EPSIM_CORE_REFINE_PAIR_QUEUE_H_
#define EPSIM_CORE_REFINE_PAIR_QUEUE_H_

#include <atomic>
#include <cstdint>
#include <span>
#include <vector>

#include "core/refine/bit_rows.h"

namespace epsim::internal {

class PairQueue {
 public:
  // A set of columns that is mostly empty. Each thread needs its own.
  struct Scratch {
    Bits columns;
    std::vector<std::uint32_t> words;  // Those of `columns` that are not 0.
  };

  PairQueue(const BitRows& rows, Context& context);

  void Add(std::uint32_t row, PairWord pairs) {
    if (Set(pairs)) MarkRow(row);
  }
  // Adds the pairs that lead to `removed`, which are of one row.
  void AddSources(std::uint32_t row, std::span<const PairWord> removed, Scratch& scratch);

  // Which of the 64 rows from 64 * word on have pairs here.
  std::uint64_t BusyRows(std::size_t word) { return LoadWord(busy_rows_[word]); }
  // Moves the row's pairs to `taken`. Only one thread at a time may take a given row.
  void Take(std::uint32_t row, std::vector<PairWord>& taken);

  // These three are for when no thread is at work.
  bool Has(PairWord pair) const { return (queued_[pair.word] & pair.bits) != 0; }
  bool empty() const;
  void Clear();

 private:
  struct Columns {
    std::uint32_t word;
    std::uint64_t bits;
  };
  // A list of lists.
  template <class Item>
  struct Lists {
    std::vector<std::size_t> starts = {0};
    std::vector<Item> items;

    std::span<const Item> operator[](std::size_t i) const {
      return std::span(items).subspan(starts[i], starts[i + 1] - starts[i]);
    }
  };

  static void Merge(std::span<const Columns> more, Scratch& scratch);
  static void Flush(Scratch& scratch, Lists<Columns>& lists);

  // Returns whether the word was empty. The order of these steps is the reverse of Take's.
  bool Set(PairWord pairs) {
    if ((pairs.bits & ~SharedWord(queued_[pairs.word]).Load()) == 0) return false;
    if (SharedWord(queued_[pairs.word]).FetchOr(pairs.bits) != 0) return false;
    SharedWord(busy_words_[pairs.word / 64]).FetchOr(BitOf(pairs.word));
    return true;
  }
  void MarkRow(std::uint32_t row) { SharedWord(busy_rows_[row / 64]).FetchOr(BitOf(row)); }

  const BitRows& rows_;
  Reservation memory_;
  Lists<std::uint32_t> sources_of_row_;
  Lists<Columns> sources_of_column_;
  Lists<Columns> sources_of_word_;  // Of all its columns.
  Bits queued_;
  Bits busy_words_;
  Bits busy_rows_;
};

}  // namespace epsim::internal

#endif  // EPSIM_CORE_REFINE_PAIR_QUEUE_H_
