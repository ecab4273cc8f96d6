// The classes of a workspace, as a host sees them.
#ifndef EPSIM_API_STATE_CLASSES_H_
#define EPSIM_API_STATE_CLASSES_H_

#include "epsim/witness.h"
#include "incremental/workspace.h"

namespace epsim::internal {

// They are numbered in the order of their first states.
StateClasses ClassesOfStates(Workspace& workspace);

}  // namespace epsim::internal

#endif  // EPSIM_API_STATE_CLASSES_H_
