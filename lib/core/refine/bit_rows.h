// A relation as rows of bits, over a copy of the graph that is numbered like them.
#ifndef EPSIM_CORE_REFINE_BIT_ROWS_H_
#define EPSIM_CORE_REFINE_BIT_ROWS_H_

#include <cstdint>

#include "base/shared_word.h"
#include "core/refine/pair_layout.h"

namespace epsim::internal {

// Threads read the relation while others remove from it. An old word is still a sound one.
inline std::uint64_t LoadWord(std::uint64_t& word) { return SharedWord(word).LoadRelaxed(); }

class BitRows {
 public:
  // `layout` must outlive it.
  BitRows(const Graph& graph, const PairLayout& layout, Context& context)
      : layout_(layout),
        memory_(context, layout.word_count() * sizeof(std::uint64_t) + 2 * graph.Bytes()),
        first_row_(static_cast<StateId>(layout.column_states().size())),
        bits_(layout.Candidates(context)) {
    Append(graph, layout.column_states(), [&](StateId state) { return layout.column_of(state); });
    Append(graph, layout.row_states(),
           [&](StateId state) { return StateOfRow(layout.row_of(state)); });
  }

  const PairLayout& layout() const { return layout_; }
  // Its states are the columns, and then the rows.
  const Graph& graph() const { return graph_; }
  std::uint32_t column_count() const { return first_row_; }
  std::uint32_t row_count() const { return graph_.state_count() - first_row_; }
  StateId StateOfRow(std::uint32_t row) const { return first_row_ + row; }
  std::uint32_t RowOfState(StateId state) const { return state - first_row_; }

  Bits& bits() const { return bits_; }
  // For a layout whose blocks do not tell the labels apart.
  void DropClashes(Context& context) {
    layout_.ForEachWord([&](std::uint32_t row, std::size_t word) {
      for (std::uint64_t rest = bits_[word]; rest != 0; rest &= rest - 1) {
        const StateId column = 64 * layout_.column_word(row, word) + LowestBit(rest);
        if (graph_.LabelsClash(StateOfRow(row), column)) bits_[word] &= ~BitOf(column);
      }
      context.Poll(8);
    });
  }

  [[gnu::always_inline]] std::uint64_t WordAt(StateId state, std::uint32_t column_word) const {
    const std::size_t word = layout_.FindWord(RowOfState(state), column_word);
    return word == kNoWord ? 0 : LoadWord(bits_[word]);
  }
  [[gnu::always_inline]] bool operator()(StateId state, StateId column) const {
    return (WordAt(state, column / 64) & BitOf(column)) != 0;
  }

  // Which of up to 64 entries the state is related to. Neighbouring columns are taken together.
  std::uint64_t Arcs(StateId state, Entries entries) const {
    std::uint64_t arcs = 0;
    for (std::size_t i = 0; i < entries.size();) {
      const StateId column = entries[i].target;
      std::size_t run = std::min<std::size_t>(64 - column % 64, entries.size() - i);
      if (entries[i + run - 1].target != column + run - 1) run = 1;
      arcs |= (WordAt(state, column / 64) >> (column % 64) & ~std::uint64_t{0} >> (64 - run)) << i;
      i += run;
    }
    return arcs;
  }

 private:
  template <class NumberOf>
  void Append(const Graph& graph, std::span<const StateId> states, NumberOf number_of) {
    for (const StateId state : states) {
      const ChoiceId first = graph_.choice_count();
      for (const ChoiceId choice : graph.choices(state)) {
        for (const auto [target, value] : graph.entries(choice)) {
          graph_.AddEntry({number_of(target), value});
        }
        std::ranges::sort(graph_.open_entries());
        graph_.CloseChoice(graph.heading(choice));
      }
      graph_.AddState(graph.label(state), first, graph_.choice_count());
    }
  }

  const PairLayout& layout_;
  Reservation memory_;
  StateId first_row_;
  Graph graph_;
  mutable Bits bits_;
};

}  // namespace epsim::internal

#endif  // EPSIM_CORE_REFINE_BIT_ROWS_H_
