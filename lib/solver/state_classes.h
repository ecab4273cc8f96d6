// The classes of a workspace, as a host sees them.
#ifndef EPSIM_SOLVER_STATE_CLASSES_H_
#define EPSIM_SOLVER_STATE_CLASSES_H_

#include "epsim/witness.h"
#include "solver/reduced_pair.h"
#include "solver/workspace.h"

namespace epsim::internal {

// They are numbered in the order of their first states.
StateClasses ClassesOfStates(Workspace& workspace);
// From the classes of the reduced states to those of the old ones.
StateClasses ClassesThrough(const ReducedPair& reduced, StateClasses classes);

}  // namespace epsim::internal

#endif  // EPSIM_SOLVER_STATE_CLASSES_H_
