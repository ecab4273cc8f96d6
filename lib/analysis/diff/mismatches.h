// Solver::Diff: an alignment's findings, ranked, and in the caller's terms.
#ifndef EPSIM_ANALYSIS_DIFF_MISMATCHES_H_
#define EPSIM_ANALYSIS_DIFF_MISMATCHES_H_

#include "core/problem/union.h"
#include "epsim/diff.h"

namespace epsim::internal {

// `start` is a pair of states of the union, which must have its graph.
Mismatches FindMismatches(Union& models, Pair start, const DiffOptions& options, Context& context);

}  // namespace epsim::internal

#endif  // EPSIM_ANALYSIS_DIFF_MISMATCHES_H_
