#include "analysis/property/free_loops.h"

#include <algorithm>

#include "base/graph/components.h"
#include "core/problem/predecessors.h"

namespace epsim::internal {
namespace {

// Starts from all choices that earn nothing, and drops those that leave their component.
class FreeLoopFinder {
 public:
  FreeLoopFinder(const Graph& graph, const reach::Objective& objective, Context& context)
      : graph_(graph),
        context_(context),
        memory_(context, graph.Bytes()),
        inflows_(graph, graph.states(), context, Inflow::Of),
        is_free_(graph.choice_count()),
        free_count_(graph.state_count()),
        component_(graph.state_count()) {
    for (const StateId state : graph.states()) {
      for (const ChoiceId choice : graph.choices(state)) {
        is_free_[choice] = objective.roles[state] == Role::kOpen && !objective.is_banned[choice] &&
                           objective.reward(state, choice) == 0;
        free_count_[state] += is_free_[choice] ? 1U : 0U;
      }
      if (free_count_[state] == 0) lost_.push_back(state);
    }
  }

  void Collapse(reach::Objective& objective) && {
    do {
      DropChoicesToLostStates();
      FindComponents();
    } while (DropChoicesThatLeave());
    objective.stand_ins = std::move(component_);
    for (const ChoiceId choice : Ids(graph_.choice_count())) {
      if (is_free_[choice]) objective.is_banned[choice] = true;
    }
  }

 private:
  void Drop(StateId state, ChoiceId choice) {
    if (!is_free_[choice]) return;
    is_free_[choice] = false;
    if (--free_count_[state] == 0) lost_.push_back(state);
  }

  // Without this, a long walk would lose only its two ends in each round.
  void DropChoicesToLostStates() {
    while (!lost_.empty()) {
      const StateId state = lost_.back();
      lost_.pop_back();
      for (const Inflow inflow : inflows_[state]) Drop(inflow.source, inflow.choice);
    }
  }

  void FindComponents() {
    std::vector<std::size_t> ends = {0};
    std::vector<StateId> targets;
    for (const StateId state : graph_.states()) {
      for (const ChoiceId choice : graph_.choices(state)) {
        for (const Entry entry : is_free_[choice] ? graph_.entries(choice) : Entries())
          targets.push_back(entry.target);
      }
      ends.push_back(targets.size());
    }
    ForEachComponent(
        graph_.state_count(), graph_.states(), [](StateId) { return true; },
        [&](StateId s) { return std::span(targets).subspan(ends[s], ends[s + 1] - ends[s]); },
        std::identity(), context_,
        [&](std::span<StateId> members) {
          for (const StateId state : members) component_[state] = members[0];
        });
  }

  bool DropChoicesThatLeave() {
    bool has_dropped = false;
    for (const StateId state : graph_.states()) {
      const auto leaves = [&](Entry entry) {
        return component_[entry.target] != component_[state];
      };
      for (const ChoiceId choice : graph_.choices(state)) {
        if (!is_free_[choice] || std::ranges::none_of(graph_.entries(choice), leaves)) continue;
        Drop(state, choice);
        has_dropped = true;
      }
    }
    return has_dropped;
  }

  const Graph& graph_;
  Context& context_;
  Reservation memory_;
  Predecessors<Inflow> inflows_;
  std::vector<bool> is_free_;              // By choice.
  std::vector<std::uint32_t> free_count_;  // By state.
  std::vector<StateId> component_;         // By state: one member of its component.
  std::vector<StateId> lost_;              // Without a free choice, and their sources not yet told.
};

}  // namespace

void CollapseFreeLoops(const ModelData& model, reach::Objective& objective, Context& context) {
  FreeLoopFinder(model.graph, objective, context).Collapse(objective);
}

}  // namespace epsim::internal
