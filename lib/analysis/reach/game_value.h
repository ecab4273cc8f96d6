// Bounds on the value of a game, which is the least fixed point of its step.
//
// A table that one step, rounded up, does not raise is an upper bound. One that a step, rounded
// strictly down, does not lower is a lower bound: that step contracts, so its only fixed point
// lies between the table and the value. How a table was found does not matter to either.
#ifndef EPSIM_ANALYSIS_REACH_GAME_VALUE_H_
#define EPSIM_ANALYSIS_REACH_GAME_VALUE_H_

#include "analysis/reach/game.h"
#include "base/thresholds.h"

namespace epsim::internal::reach {

// With less, bounds are looser, and as sound.
struct ValueEffort {
  bool policies = true;
  std::size_t first_sweeps = threshold::kFirstSweeps;
  std::size_t last_sweeps = threshold::kLastSweeps;
  std::size_t last_work = threshold::kLastWorkOnComponent;
  bool direct = true;
};

// By node. Those that do not matter to the start may be left at 0.
std::vector<double> LowerValues(const Game& game, Aims aims, Context& context,
                                const ValueEffort& effort = {});
// For the start.
double UpperValue(const Game& game, Aims aims, Context& context, const ValueEffort& effort = {});

}  // namespace epsim::internal::reach

#endif  // EPSIM_ANALYSIS_REACH_GAME_VALUE_H_
