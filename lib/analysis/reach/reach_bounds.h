// Bounds on a model's least and greatest probability of reaching a label, seen through a partition.
#ifndef EPSIM_ANALYSIS_REACH_REACH_BOUNDS_H_
#define EPSIM_ANALYSIS_REACH_REACH_BOUNDS_H_

#include "analysis/reach/game_value.h"
#include "epsim/minimize.h"

namespace epsim::internal::reach {

// An adversary who shuns the label gives the lower bounds, and one who seeks it the upper ones.
ReachBounds BoundsOf(const Game& game, Context& context, const ValueEffort& effort = {});
// The same, or nothing as soon as an interval is too wide.
std::optional<ReachBounds> BoundsWithin(const Game& game, const ReachWidth& width, Context& context,
                                        const ValueEffort& effort);

// With each state in a block of its own.
Game GameOfStates(const Model& model, std::string_view label, Context& context);

ReachBounds Hull(const ReachBounds& a, const ReachBounds& b);
bool IsWithin(const ReachBounds& bounds, const ReachWidth& width);

}  // namespace epsim::internal::reach

#endif  // EPSIM_ANALYSIS_REACH_REACH_BOUNDS_H_
