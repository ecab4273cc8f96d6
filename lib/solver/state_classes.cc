#include "solver/state_classes.h"

namespace epsim::internal {

StateClasses ClassesOfStates(Workspace& workspace) {
  workspace.MergeClasses();
  const Problem problem = workspace.problem();
  std::vector<StateId> class_of = workspace.quotient().class_of;
  if (!problem.tuning.quotient) {
    Union& models = workspace.models();
    class_of = QuotientOf(models.graph(), models.masses(), problem.context).class_of;
  }
  StateClasses classes;
  std::vector<StateId> numbers(std::max<std::size_t>(class_of.size(), problem.graph.state_count()),
                               kNone);
  for (const Side side : {Side::kLeft, Side::kRight}) {
    for (const StateId id : Ids(workspace.names().state_count(side))) {
      StateId& number = numbers[class_of[workspace.names().IdOf({side, id})]];
      if (number == kNone) number = static_cast<StateId>(classes.count++);
      (side == Side::kLeft ? classes.left : classes.right).push_back(number);
    }
  }
  return classes;
}

StateClasses ClassesThrough(const ReducedPair& reduced, StateClasses classes) {
  std::array tables = {std::move(classes.left), std::move(classes.right)};
  reduced.ReadThroughEntries(tables);
  Interner<StateId> numbers;
  for (std::vector<StateId>& table : tables) {
    for (StateId& id : table) id = numbers.Intern(id);
  }
  return {numbers.size(), std::move(tables[0]), std::move(tables[1])};
}

}  // namespace epsim::internal
