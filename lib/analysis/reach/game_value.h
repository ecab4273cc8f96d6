// Bounds on the value of a game, which is the least fixed point of its step.
//
// A table that one step, rounded up, does not raise is an upper bound. One that a step, rounded
// strictly down, does not lower is a lower bound: that step contracts, so its only fixed point
// lies between the table and the value. How a table was found does not matter to either.
#ifndef EPSIM_ANALYSIS_REACH_GAME_VALUE_H_
#define EPSIM_ANALYSIS_REACH_GAME_VALUE_H_

#include "analysis/reach/game.h"

namespace epsim::internal::reach {

// A component gets some sweeps, then as much work for the other methods, and so on with four times
// the work, until it has had both of the last two. Work is counted in edges.
inline constexpr std::size_t kFirstSweeps = 16;
inline constexpr std::size_t kLastSweeps = 1024;
inline constexpr std::size_t kLastWorkOnComponent = std::size_t{1} << 28U;

// With less, bounds are looser, and as sound.
struct ValueEffort {
  bool policies = true;
  std::size_t first_sweeps = kFirstSweeps;
  std::size_t last_sweeps = kLastSweeps;
  std::size_t last_work = kLastWorkOnComponent;
  bool direct = true;
  bool everywhere = false;                    // Also at the nodes that do not matter to the start.
  std::span<const double> lower_values = {};  // By node, if they are known. Sweeps start from them.
};

// By node. Those that do not matter to the start may be left at 0.
std::vector<double> LowerValues(const Game& game, Aims aims, Context& context,
                                const ValueEffort& effort = {});
std::vector<double> UpperValues(const Game& game, Aims aims, Context& context,
                                const ValueEffort& effort = {});

}  // namespace epsim::internal::reach

#endif  // EPSIM_ANALYSIS_REACH_GAME_VALUE_H_
