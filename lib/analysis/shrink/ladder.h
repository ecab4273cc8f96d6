// Looks for the coarsest way to shrink that is good enough, in a few tries.
//
// A ladder has ever finer ways at rungs 0, 1, and so on. A finer way mostly gives a larger model
// and tighter bounds, but not always. So this is a bisection that can miss a better rung.
#ifndef EPSIM_ANALYSIS_SHRINK_LADDER_H_
#define EPSIM_ANALYSIS_SHRINK_LADDER_H_

#include <functional>

#include "epsim/rational.h"

namespace epsim::internal {

// Each rung that it tries is coarser than all that sufficed, and finer than all that did not.
void SearchLadder(int tries, const std::function<bool(int)>& suffices);

// Short decimals from 1 down, eight for each power of ten.
Rational EpsilonAtRung(int rung);

// For ValueClasses: from 16 down, two for each power of two.
double SpacingAtRung(int rung);

}  // namespace epsim::internal

#endif  // EPSIM_ANALYSIS_SHRINK_LADDER_H_
