// The values of a Markov chain, by eliminating one state after another. No probability is
// subtracted from another (Grassmann, Taksar and Heyman, 1985), so small values keep their digits.
// The result is only a guess: nothing here minds the direction of rounding.
#ifndef EPSIM_REACH_ELIMINATION_H_
#define EPSIM_REACH_ELIMINATION_H_

#include <optional>
#include <vector>

#include "reach/game.h"

namespace epsim::internal::reach {

// For the unknown x of this row: (loss + the sum of p) * x = gain + the sum of p * x[target].
struct Equation {
  std::vector<Game::Edge> edges;  // A target may repeat.
  double gain = 0;
  double loss = 0;
};

// Takes the work from `budget`. Nothing if that runs out, or if the sums grow without bound.
std::optional<std::vector<double>> SolveByElimination(std::vector<Equation> equations,
                                                      std::int64_t& budget, Context& context);

}  // namespace epsim::internal::reach

#endif  // EPSIM_REACH_ELIMINATION_H_
