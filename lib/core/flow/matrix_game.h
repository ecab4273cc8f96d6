// The exact solution of a small zero-sum game, by the simplex method.
#ifndef EPSIM_CORE_FLOW_MATRIX_GAME_H_
#define EPSIM_CORE_FLOW_MATRIX_GAME_H_

#include <span>
#include <vector>

#include "base/pulse.h"
#include "epsim/rational.h"

namespace epsim::internal {

// Each player's weights add up to 1. Under `rows` every column pays at least the value, and under
// `columns` every row gets at most that.
struct GameSolution {
  Rational value;
  std::vector<Rational> rows;
  std::vector<Rational> columns;
};

// The payoffs are from -1 to 1, row by row. There is at least one.
GameSolution SolveMatrixGame(std::span<const Rational> payoffs, std::size_t columns, Pulse& pulse);

}  // namespace epsim::internal

#endif  // EPSIM_CORE_FLOW_MATRIX_GAME_H_
