// The distance of one pair, exactly. This is the default algorithm.
//
// The largest deficit in a witness bounds the distance from above, and is often the distance
// itself; one probe just below it then settles the matter. If that probe finds a better witness,
// the descent goes on. There are only finitely many deficits, so it ends. Probes that split the
// interval find a first witness if guessing did not, and keep the descent from taking many small
// steps.
#ifndef EPSIM_ALGORITHMS_LOCAL_H_
#define EPSIM_ALGORITHMS_LOCAL_H_

#include "core/planner/prober.h"

namespace epsim::internal {

// A OnePairAlgorithm, which ends once the bounds meet.
bool LocalDistance(Prober& prober, Pair pair, const Method& method, Interval& known);

}  // namespace epsim::internal

#endif  // EPSIM_ALGORITHMS_LOCAL_H_
