// How far edits have moved a graph from where it started.
#ifndef EPSIM_CORE_PLANNER_DRIFT_H_
#define EPSIM_CORE_PLANNER_DRIFT_H_

#include <map>

#include "model/totals.h"

namespace epsim::internal {

class Drift {
 public:
  Drift(const Graph& graph, const MassTable& masses) : graph_(graph), masses_(masses) {}

  // Both are called for each edit of a state. Its old choices must stay in the graph.
  void BeforeEdit(StateId state);
  void AfterEdit(StateId state);
  void NoteNewState() { has_new_states_ = true; }
  // From now on it is measured from the graph as it is.
  void Reset() {
    origins_.clear();
    has_new_states_ = false;
  }

  // The most mass that has moved within any one choice. It is 1 while anything
  // else differs: a label, an action, a total mass, or the number of choices or states.
  Rational Greatest() const;

 private:
  struct Origin {
    IdRange choices;
    LabelSetId label;
    Rational moved = 0;
  };

  Rational Moved(ChoiceId before, ChoiceId after) const;

  const Graph& graph_;
  const MassTable& masses_;
  std::map<StateId, Origin> origins_;  // Of the states that differ.
  bool has_new_states_ = false;
};

}  // namespace epsim::internal

#endif  // EPSIM_CORE_PLANNER_DRIFT_H_
