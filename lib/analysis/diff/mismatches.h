// Solver::Diff: the places where two models differ, ranked, and in groups.
#ifndef EPSIM_ANALYSIS_DIFF_MISMATCHES_H_
#define EPSIM_ANALYSIS_DIFF_MISMATCHES_H_

#include <span>

#include "base/context.h"
#include "epsim/diff.h"
#include "epsim/observation.h"

namespace epsim::internal {

DiffSummary FindMismatches(std::span<const Model> models, const Observation& observation,
                           const DiffOptions& options, bool wants_groups, Context& context);

}  // namespace epsim::internal

#endif  // EPSIM_ANALYSIS_DIFF_MISMATCHES_H_
