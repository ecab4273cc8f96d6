// Looks for the coarsest way to shrink that is good enough, in a few tries.
//
// A grid has ever finer ways at levels 0, 1, and so on. A finer way mostly gives a larger model
// and tighter bounds, but not always. So this is a bisection that can miss a better level.
#ifndef EPSIM_ANALYSIS_SHRINK_GRID_SEARCH_H_
#define EPSIM_ANALYSIS_SHRINK_GRID_SEARCH_H_

#include <functional>

#include "epsim/rational.h"

namespace epsim::internal {

// Each level that it tries is coarser than all that sufficed, and finer than all that did not.
void SearchGrid(int tries, const std::function<bool(int)>& suffices);

// Short decimals from 1 down, eight for each power of ten.
Rational EpsilonAtLevel(int level);

// For ValueClasses: from 16 down, two for each power of two.
double SpacingAtLevel(int level);

}  // namespace epsim::internal

#endif  // EPSIM_ANALYSIS_SHRINK_GRID_SEARCH_H_
