// The graph backwards: for each state, the entries that lead to it.
#ifndef EPSIM_CORE_PROBLEM_PREDECESSORS_H_
#define EPSIM_CORE_PROBLEM_PREDECESSORS_H_

#include <cstdint>
#include <memory>
#include <numeric>
#include <span>
#include <vector>

#include "model/graph.h"

namespace epsim::internal {

// `Item` is what the user wants to know about each such entry. Items are in
// the order of their source states.
template <class Item>
class Predecessors {
 public:
  // Of the entries of `sources`. make_item(source, choice, entry) gives an Item.
  template <class Sources, class MakeItem>
  Predecessors(const Graph& graph, Sources sources, Context& context, MakeItem make_item)
      : memory_(context, graph.state_count() * sizeof(std::uint32_t)),
        first_(LargeVector<std::uint32_t>(std::size_t{graph.state_count()} + 2)) {
    // Counting two places ahead leaves each cursor at the next state's start.
    for (const StateId source : sources) {
      for (const Entry entry : graph.entries_of_state(source)) ++first_[entry.target + 2];
    }
    std::partial_sum(first_.begin(), first_.end(), first_.begin());
    memory_.Resize(memory_.bytes() + first_.back() * sizeof(Item));
    items_ = std::make_unique_for_overwrite<Item[]>(first_.back());  // NOLINT(*-c-arrays)
    AdviseLargePages(items_.get(), first_.back() * sizeof(Item));
    MapAhead(items_.get(), first_.back() * sizeof(Item));
    for (const StateId source : sources) {
      for (const ChoiceId choice : graph.choices(source)) {
        for (const Entry entry : graph.entries(choice)) {
          items_[first_[entry.target + 1]++] = make_item(source, choice, entry);
        }
      }
    }
  }

  StateId state_count() const { return static_cast<StateId>(first_.size() - 2); }
  std::span<Item> operator[](StateId state) const {
    return {items_.get() + first_[state], items_.get() + first_[state + 1]};
  }
  void PrefetchStart(StateId state) const { __builtin_prefetch(&first_[state]); }

 private:
  Reservation memory_;
  std::vector<std::uint32_t> first_;
  std::unique_ptr<Item[]> items_;  // NOLINT(*-c-arrays): a vector would zero them first.
};

inline Predecessors<StateId> SourcesOf(const Graph& graph, Context& context) {
  return {graph, graph.states(), context, [](StateId source, ChoiceId, Entry) { return source; }};
}

// For refinements that follow masses.
struct Inflow {
  StateId source;
  ChoiceId choice;
  ValueId value;

  static Inflow Of(StateId source, ChoiceId choice, Entry entry) {
    return {source, choice, entry.value};
  }
};

}  // namespace epsim::internal

#endif  // EPSIM_CORE_PROBLEM_PREDECESSORS_H_
