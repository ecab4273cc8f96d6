#include "core/partition/peeling.h"

#include <algorithm>

namespace epsim::internal {
namespace {

// The share of states outside the core that pays for a copy of the core.
constexpr std::size_t kLeastPercentPeeled = 25;

// Takes away states without predecessors until there is none. Leaves the others' in-degrees.
std::vector<StateId> SourcesFirst(const Graph& graph, std::vector<std::uint32_t>& in_degree) {
  std::vector<StateId> order;
  ReserveLarge(order, graph.state_count());
  for (const StateId state : graph.states()) {
    if (in_degree[state] == 0) order.push_back(state);
  }
  for (std::size_t next = 0; next < order.size(); ++next) {
    if (next + 12 < order.size()) {
      graph.PrefetchState(order[next + 12]);
      graph.PrefetchChoices(order[next + 8]);
      graph.PrefetchEntries(order[next + 4]);
    }
    for (const Entry entry : graph.entries_of_state(order[next])) {
      if (--in_degree[entry.target] == 0) order.push_back(entry.target);
    }
  }
  return order;
}

}  // namespace

std::optional<Peeling> Peel(const Graph& graph, Context& context) {
  Reservation memory(context, 2 * sizeof(StateId) * graph.state_count());
  std::vector<std::uint32_t> in_degree = LargeVector<std::uint32_t>(graph.state_count());
  for (const StateId state : graph.states()) {
    for (const Entry entry : graph.entries_of_state(state)) ++in_degree[entry.target];
  }
  Peeling result;
  result.peeled = SourcesFirst(graph, in_degree);
  if (100 * result.peeled.size() < kLeastPercentPeeled * graph.state_count()) return std::nullopt;
  std::ranges::reverse(result.peeled);

  std::vector<StateId> id_in_core = std::move(in_degree);
  std::size_t choices = 0;
  std::size_t entries = 0;
  for (const StateId state : graph.states()) {
    if (id_in_core[state] == 0) continue;
    id_in_core[state] = static_cast<StateId>(result.core_states.size());
    result.core_states.push_back(state);
    choices += graph.choices(state).size();
    entries += graph.entries_of_state(state).size();
  }
  memory.Resize(memory.bytes() +
                (2 * result.core_states.size() + choices + entries) * sizeof(Entry));
  Graph& core = result.core;
  core.Reserve(result.core_states.size(), choices, entries);
  for (const StateId state : result.core_states) {
    const ChoiceId first = core.choice_count();
    for (const ChoiceId choice : graph.choices(state)) {
      for (const auto [target, value] : graph.entries(choice))
        core.AddEntry({id_in_core[target], value});
      core.CloseChoice(graph.heading(choice));
    }
    core.AddState(graph.label(state), first, core.choice_count());
  }
  return result;
}

}  // namespace epsim::internal
