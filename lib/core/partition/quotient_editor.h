// Keeps a quotient valid while states of its graph are edited.
#ifndef EPSIM_CORE_PARTITION_QUOTIENT_EDITOR_H_
#define EPSIM_CORE_PARTITION_QUOTIENT_EDITOR_H_

#include <optional>
#include <span>
#include <vector>

#include "base/tables.h"
#include "core/partition/lifted_row.h"
#include "core/partition/quotient.h"
#include "core/problem/predecessors.h"

namespace epsim::internal {

// It splits classes, and lets an added state join one, but merges none. Any partition into
// bisimilar states gives the same answers, and classes keep their numbers and labels this way.
class QuotientEditor {
 public:
  struct Changes {
    std::vector<StateId> rewritten;  // Old classes with new choices.
    // For each new class, in order: the class it came from, or kNone.
    std::vector<StateId> origins;
    bool is_rebuilt = false;  // Every choice of the quotient has a new number.
  };

  QuotientEditor(const Graph& graph, MassTable& masses, Quotient& quotient, Context& context);

  // `edited` holds every state that was changed or added. Gives up, leaving the
  // quotient invalid, once starting afresh would be cheaper. The context can stop these two only
  // before their first change.
  std::optional<Changes> Follow(std::span<const StateId> edited);
  // For a graph in which any state may have changed. Gives up unless all classes stay as they are.
  std::optional<Changes> FollowAll();

  StateId class_count() const;  // Without those that have lost all their states.
  bool IsValid();               // Lifts every state again.

 private:
  struct Group {
    std::vector<StateId> members;
    StateId row;  // In a scratch graph.
  };

  void NoteSources(StateId state);
  StateId EqualClass(StateId state);
  std::vector<Group> GroupByRow(std::span<const StateId> members, Graph& rows);
  void Split(std::span<const StateId> members, std::vector<std::pair<StateId, StateId>>& moves,
             Changes& changes);
  StateId AddClass(StateId origin, LabelSetId label, Changes& changes);
  void Lift(StateId state) {
    row_.Lift(graph_, state, [&](StateId target) { return quotient_.class_of[target]; });
  }

  const Graph& graph_;
  Context& context_;
  Quotient& quotient_;
  LiftedRow row_;
  std::vector<std::uint32_t> sizes_;  // By class.
  // Together these hold all sources of a state, and perhaps former ones.
  std::optional<Predecessors<StateId>> sources_;
  HashMap<StateId, std::vector<StateId>> new_sources_;
};

}  // namespace epsim::internal

#endif  // EPSIM_CORE_PARTITION_QUOTIENT_EDITOR_H_
