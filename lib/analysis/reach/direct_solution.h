// Solves a component without sweeps, whose precision falls with the length of a run: a chain by
// elimination in floating point, and a game in fractions.
#ifndef EPSIM_ANALYSIS_REACH_DIRECT_SOLUTION_H_
#define EPSIM_ANALYSIS_REACH_DIRECT_SOLUTION_H_

#include <span>

#include "analysis/reach/value_table.h"
#include "base/graph/elimination.h"

namespace epsim::internal::reach {

// These give the values of `component`, in its order, from the table's for the nodes that it leads
// to; or nothing, if that takes more work than `budget`.

// For a component without choices. The error is infinite if its numbers are too small.
std::optional<Solution<double>> SolveChain(const ValueTable& table,
                                           std::span<const NodeId> component, std::int64_t budget,
                                           Context& context);
// The table's own values for the component are a guess.
std::optional<Solution<double>> SolveInFractions(const ValueTable& table,
                                                 std::span<const NodeId> component,
                                                 std::int64_t budget, Context& context);

}  // namespace epsim::internal::reach

#endif  // EPSIM_ANALYSIS_REACH_DIRECT_SOLUTION_H_
