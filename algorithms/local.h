// The distance of one pair, exactly.
//
// The largest deficit in a witness bounds the distance from above, and is often the distance
// itself; one probe just below it then settles the matter. If that finds a better witness, the
// descent goes on. Between descents, probes from below find a first witness if guessing did not,
// and keep the descent from taking many small steps.
#ifndef EPSIM_ALGORITHMS_LOCAL_H_
#define EPSIM_ALGORITHMS_LOCAL_H_

#include "core/planner/planner.h"

namespace epsim::internal {

// Narrows `bounds` until they meet. They stay sound if the context stops it.
void LocalDistance(Planner& planner, Pair pair, const Method& method, Interval& bounds);

}  // namespace epsim::internal

#endif  // EPSIM_ALGORITHMS_LOCAL_H_
