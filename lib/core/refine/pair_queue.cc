#include "core/refine/pair_queue.h"

#include "base/large.h"
#include "core/problem/predecessors.h"

namespace epsim::internal {
namespace {

// From here on, queueing all the sources of a word is quicker than finding those that matter.
constexpr std::uint32_t kLeastRemovalsToWakeWord = 24;

}  // namespace

PairQueue::PairQueue(const BitRows& rows, Context& context)
    : rows_(rows),
      memory_(context, rows.layout().word_count() * 9 + rows.graph().Size() * sizeof(Columns)),
      queued_(LargeVector<std::uint64_t>(rows.layout().word_count(), 0, context)),
      busy_words_(WordsFor(queued_.size())),
      busy_rows_(WordsFor(rows.row_count())) {
  const Predecessors<StateId> sources = SourcesOf(rows.graph(), context);
  Scratch scratch = {Bits(WordsFor(rows.column_count())), {}};
  for (const std::uint32_t column : Ids(rows.column_count())) {
    for (const StateId source : sources[column]) Merge({{{source / 64, BitOf(source)}}}, scratch);
    Flush(scratch, sources_of_column_);
  }
  for (const std::uint32_t column : Ids(rows.column_count())) {
    Merge(sources_of_column_[column], scratch);
    if (column % 64 == 63 || column + 1 == rows.column_count()) Flush(scratch, sources_of_word_);
  }
  for (const std::uint32_t row : Ids(rows.row_count())) {
    for (StateId last = kNone; const StateId source : sources[rows.StateOfRow(row)]) {
      if (std::exchange(last, source) != source)
        sources_of_row_.items.push_back(rows.RowOfState(source));
    }
    sources_of_row_.starts.push_back(sources_of_row_.items.size());
  }
}

void PairQueue::Merge(std::span<const Columns> more, Scratch& scratch) {
  for (const auto [word, bits] : more) {
    if (scratch.columns[word] == 0) scratch.words.push_back(word);
    scratch.columns[word] |= bits;
  }
}

void PairQueue::Flush(Scratch& scratch, Lists<Columns>& lists) {
  for (const std::uint32_t word : scratch.words) {
    lists.items.push_back({word, std::exchange(scratch.columns[word], 0)});
  }
  scratch.words.clear();
  lists.starts.push_back(lists.items.size());
}

void PairQueue::AddSources(std::uint32_t row, std::span<const PairWord> removed, Scratch& scratch) {
  const PairLayout& layout = rows_.layout();
  scratch.columns.resize(WordsFor(rows_.column_count()));
  for (auto [word, bits] : removed) {
    const std::size_t column_word = layout.column_word(row, word);
    if (CountBits(bits) >= kLeastRemovalsToWakeWord) {
      Merge(sources_of_word_[column_word], scratch);
      continue;
    }
    for (; bits != 0; bits &= bits - 1) {
      Merge(sources_of_column_[64 * column_word + LowestBit(bits)], scratch);
    }
  }
  // With the fence in Take: whoever takes a pair that is found queued here sees the removals.
  std::atomic_thread_fence(std::memory_order_seq_cst);
  for (const std::uint32_t source : sources_of_row_[row]) {
    bool is_new = false;
    for (const std::uint32_t column_word : scratch.words) {
      const std::size_t word = layout.FindWord(source, column_word);
      if (word == kNoWord) continue;
      const std::uint64_t bits = scratch.columns[column_word] & LoadWord(rows_.bits()[word]);
      is_new |= bits != 0 && Set({word, bits});
    }
    if (is_new) MarkRow(source);
  }
  for (const std::uint32_t word : scratch.words) scratch.columns[word] = 0;
  scratch.words.clear();
}

void PairQueue::Take(std::uint32_t row, std::vector<PairWord>& taken) {
  taken.clear();
  SharedWord(busy_rows_[row / 64]).FetchAnd(~BitOf(row));
  const std::size_t begin = rows_.layout().first_word(row);
  const std::size_t end = rows_.layout().first_word(row + 1);
  for (std::size_t i = begin / 64; i < WordsFor(end); ++i) {
    std::uint64_t busy = LoadWord(busy_words_[i]);
    if (i == begin / 64) busy &= ~(BitOf(begin) - 1);
    if (i == end / 64) busy &= BitOf(end) - 1;
    if (busy != 0) SharedWord(busy_words_[i]).FetchAnd(~busy);
    for (; busy != 0; busy &= busy - 1) {
      const std::size_t word = 64 * i + LowestBit(busy);
      const std::uint64_t bits =
          SharedWord(queued_[word]).Exchange(0) & LoadWord(rows_.bits()[word]);
      if (bits != 0) taken.push_back({word, bits});
    }
  }
  std::atomic_thread_fence(std::memory_order_seq_cst);
}

bool PairQueue::empty() const {
  return std::ranges::all_of(busy_rows_, [](std::uint64_t word) { return word == 0; });
}

void PairQueue::Clear() {
  std::vector<PairWord> taken;
  ForEachBit(busy_rows_, [&](std::size_t row) { Take(static_cast<std::uint32_t>(row), taken); });
}

}  // namespace epsim::internal
