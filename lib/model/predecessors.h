// The graph backwards: for each state, the entries that lead to it.
#ifndef EPSIM_MODEL_PREDECESSORS_H_
#define EPSIM_MODEL_PREDECESSORS_H_

#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "model/graph.h"

namespace epsim::internal {

// `Item` is what the user wants to know about each such entry. Items are in
// the order of their source states.
template <class Item>
class Predecessors {
 public:
  // make_item(source, choice, entry) gives an Item.
  template <class MakeItem>
  Predecessors(const Graph& graph, Context& context, MakeItem make_item)
      : memory_(context,
                graph.entry_count() * sizeof(Item) + graph.state_count() * sizeof(StateId)),
        first_(std::size_t{graph.state_count()} + 2),
        items_(std::make_unique_for_overwrite<Item[]>(graph.entry_count())) {  // NOLINT(*-c-arrays)
    // Counting two places ahead leaves each cursor at the next state's start.
    ForEachEntry(graph, [&](StateId, ChoiceId, Entry entry) { ++first_[entry.target + 2]; });
    for (std::size_t i = 1; i < first_.size(); ++i) first_[i] += first_[i - 1];
    ForEachEntry(graph, [&](StateId source, ChoiceId choice, Entry entry) {
      items_[first_[entry.target + 1]++] = make_item(source, choice, entry);
    });
  }

  StateId state_count() const { return static_cast<StateId>(first_.size() - 2); }
  std::span<Item> operator[](StateId state) const {
    return {items_.get() + first_[state], items_.get() + first_[state + 1]};
  }

 private:
  template <class Visit>
  static void ForEachEntry(const Graph& graph, Visit visit) {
    for (const StateId source : graph.states()) {
      for (const ChoiceId choice : graph.choices(source)) {
        for (const Entry entry : graph.entries(choice)) visit(source, choice, entry);
      }
    }
  }

  Reservation memory_;
  std::vector<std::uint32_t> first_;
  std::unique_ptr<Item[]> items_;  // NOLINT(*-c-arrays): a vector would zero them first.
};

inline Predecessors<StateId> SourcesOf(const Graph& graph, Context& context) {
  return {graph, context, [](StateId source, ChoiceId, Entry) { return source; }};
}

// For refinements that follow masses.
struct Inflow {
  StateId source;
  ChoiceId choice;
  ValueId value;
};

inline Predecessors<Inflow> InflowsOf(const Graph& graph, Context& context) {
  return {graph, context, [](StateId source, ChoiceId choice, Entry entry) {
            return Inflow{source, choice, entry.value};
          }};
}

}  // namespace epsim::internal

#endif  // EPSIM_MODEL_PREDECESSORS_H_
