// The end components in which a scheduler can stay for ever and earn nothing. The least fixed point
// would count that as the cheapest way to the target, although it never arrives.
#ifndef EPSIM_ANALYSIS_PROPERTY_FREE_LOOPS_H_
#define EPSIM_ANALYSIS_PROPERTY_FREE_LOOPS_H_

#include "analysis/property/goals.h"

namespace epsim::internal {

// Makes each of them one state, whose choices are those that leave it or earn something.
void CollapseFreeLoops(const ModelData& model, reach::Objective& objective, Context& context);

}  // namespace epsim::internal

#endif  // EPSIM_ANALYSIS_PROPERTY_FREE_LOOPS_H_
