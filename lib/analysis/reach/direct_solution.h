// Solves a component without sweeps, whose precision falls with the length of a run: a chain by
// elimination in floating point, and a game in fractions.
#ifndef EPSIM_ANALYSIS_REACH_DIRECT_SOLUTION_H_
#define EPSIM_ANALYSIS_REACH_DIRECT_SOLUTION_H_

#include <span>

#include "analysis/reach/value_table.h"
#include "base/graph/elimination.h"

namespace epsim::internal::reach {

// The values of `component`, in its order, given the table's for the nodes that it leads to. The
// table's own for it are a guess. Nothing if that takes more work than `budget`.
std::optional<Solution<double>> SolveDirectly(const ValueTable& table,
                                              std::span<const NodeId> component,
                                              std::int64_t budget, Context& context);

}  // namespace epsim::internal::reach

#endif  // EPSIM_ANALYSIS_REACH_DIRECT_SOLUTION_H_
