// From a model to a smaller one: its quotient, shrunk by an epsilon or as far as a width allows.
#ifndef EPSIM_SOLVER_REDUCTION_H_
#define EPSIM_SOLVER_REDUCTION_H_

#include "base/context.h"
#include "epsim/minimize.h"

namespace epsim::internal {

// The options must be valid. `distance` is the epsilon that was used, and is yet to be proven.
Minimized Reduce(const Model& model, const MinimizeOptions& options, Context& context);

}  // namespace epsim::internal

#endif  // EPSIM_SOLVER_REDUCTION_H_
