// How often a walk comes to each place, to about ten digits, however long it goes round.
#ifndef EPSIM_ANALYSIS_DIFF_JOINT_VISITS_H_
#define EPSIM_ANALYSIS_DIFF_JOINT_VISITS_H_

#include <span>
#include <vector>

#include "core/align/visits.h"

namespace epsim::internal {

// `losses` is by place: the chance that the walk ends there. Places in a component that it would
// never leave get no visits.
std::vector<double> VisitsUntilLost(const Walk& walk, std::span<const double> losses,
                                    Context& context);

}  // namespace epsim::internal

#endif  // EPSIM_ANALYSIS_DIFF_JOINT_VISITS_H_
