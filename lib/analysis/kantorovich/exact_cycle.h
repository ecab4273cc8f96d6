// Solves a component with a cycle in fractions. That is dear, but does not depend on how long a run
// stays in it, which limits both the speed and the precision of sweeps.
#ifndef EPSIM_ANALYSIS_KANTOROVICH_EXACT_CYCLE_H_
#define EPSIM_ANALYSIS_KANTOROVICH_EXACT_CYCLE_H_

#include "analysis/kantorovich/schedule.h"

namespace epsim::internal::kantorovich {

// Makes the members' bounds the best that follow from those of the pairs that they lead to.
// Returns false if that would take more work than `budget`.
bool SolveCycleExactly(const Metric& metric, Product& product, const Cycle& cycle,
                       std::int64_t budget, Context& context);

}  // namespace epsim::internal::kantorovich

#endif  // EPSIM_ANALYSIS_KANTOROVICH_EXACT_CYCLE_H_
