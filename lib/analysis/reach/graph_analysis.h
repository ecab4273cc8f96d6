// What follows from the edges of a game alone, and so is exact.
#ifndef EPSIM_ANALYSIS_REACH_GRAPH_ANALYSIS_H_
#define EPSIM_ANALYSIS_REACH_GRAPH_ANALYSIS_H_

#include <vector>

#include "analysis/reach/game.h"

namespace epsim::internal::reach {

struct Certainties {
  std::vector<bool> is_positive;  // By node: whether its value is above 0.
  std::vector<bool> is_one;       // It may miss some, if the rounds run out.
  // For a positive node that is no goal: a move. Together they leave a way to the goal from each.
  std::vector<MoveId> way_to_goal;
};

// Each round takes linear time, and a model can need one for each state.
inline constexpr std::size_t kRoundsForCertainty = 32;

Certainties CertaintiesOf(const Game& game, Aims aims, Context& context,
                          std::size_t most_rounds = kRoundsForCertainty);

}  // namespace epsim::internal::reach

#endif  // EPSIM_ANALYSIS_REACH_GRAPH_ANALYSIS_H_
