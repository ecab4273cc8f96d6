// Each state's greatest discounted chance of ever leaving its sort; see state_bounds.h.
#ifndef EPSIM_ANALYSIS_KANTOROVICH_DRIFTS_H_
#define EPSIM_ANALYSIS_KANTOROVICH_DRIFTS_H_

#include <vector>

#include "analysis/kantorovich/metric.h"

namespace epsim::internal::kantorovich {

struct Drift {
  Cost lower = 0;
  Cost upper = 0;  // One exact step raises none.
};

// Whether two states of one sort can differ only by where they go.
bool HasDrifts(const Metric& metric);
// By class. It takes about linear time, and gives up on the cycles that would take longer.
std::vector<Drift> DriftsOf(const Metric& metric, Context& context);

}  // namespace epsim::internal::kantorovich

#endif  // EPSIM_ANALYSIS_KANTOROVICH_DRIFTS_H_
