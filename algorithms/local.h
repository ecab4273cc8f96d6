// The distance of one pair, visiting only the pairs that a proof needs.
//
// The largest deficit in a witness bounds the distance from above, and is often
// the distance itself; one probe just below it then settles the matter. Probes
// from below, at doubling tolerances, find a first witness if guessing does not,
// and keep the descent from taking many small steps.
#ifndef EPSIM_ALGORITHMS_LOCAL_H_
#define EPSIM_ALGORITHMS_LOCAL_H_

#include "refine/search.h"

namespace epsim::internal {

// Narrows `bounds` until they meet. They stay sound if the context stops it.
void LocalDistance(Search& search, Pair pair, Interval& bounds);

}  // namespace epsim::internal

#endif  // EPSIM_ALGORITHMS_LOCAL_H_
