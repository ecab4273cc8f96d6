// Splits for where a class loses its states one by one, as a long line of hidden steps does. Each
// loss changes the exits of all that are left, so rounds would take quadratic time.
//
// One exit of each class is its pivot. Each state keeps one way to it along inert choices, and the
// states that lose all ways are split off. That costs what the ways that break cost.
#ifndef EPSIM_ANALYSIS_WEAK_PIVOTS_H_
#define EPSIM_ANALYSIS_WEAK_PIVOTS_H_

#include "analysis/weak/choice_exits.h"

namespace epsim::internal {

// Splits until no state loses its way. Pivots are drawn by `seed`. Returns the number of splits.
std::uint64_t SplitByPivots(const Graph& graph, Partition& classes, ChoiceExits& choices,
                            std::uint64_t seed, Context& context);

}  // namespace epsim::internal

#endif  // EPSIM_ANALYSIS_WEAK_PIVOTS_H_
