// A value for each node of a game, and one step of the game on it, rounded either way.
//
// Every number is a double that is not negative, so each operation errs by at most one part in
// 2^52, in any rounding mode and whether or not it is fused with the next. A step multiplies by
// a factor that outweighs all those errors. Underflow is outweighed too: no value lies strictly
// between 0 and kTiny.
#ifndef EPSIM_ANALYSIS_REACH_VALUE_TABLE_H_
#define EPSIM_ANALYSIS_REACH_VALUE_TABLE_H_

#include <algorithm>
#include <vector>

#include "analysis/reach/game.h"

namespace epsim::internal::reach {

struct ValueTable {
  static constexpr double kTiny = 0x1p-900;

  // More than the relative error of Expected: k + 4 roundings in a probability, k in the sum,
  // k for underflows, and those of applying it.
  static double ErrorOf(std::size_t edges) { return static_cast<double>(3 * edges + 8) * 0x1p-52; }

  double Expected(MoveId move) const {
    double sum = 0;
    for (const auto [target, probability] : game.edges(move)) sum += probability * values[target];
    return sum;
  }

  // Strictly below the exact step, or 0.
  double StepDown(NodeId node) const {
    return Best(node, [&](MoveId move) {
      const double sum = Expected(move) * (1 - ErrorOf(game.edges(move).size()));
      return sum < kTiny ? 0 : sum;
    });
  }

  // At least the exact step, and about `margin` more. No mean exceeds its greatest term: without
  // that cap, rounding would raise the values of an end component for ever.
  double StepUp(NodeId node, double margin = 0) const {
    return Best(node, [&](MoveId move) {
      double greatest = 0;
      for (const Game::Edge edge : game.edges(move))
        greatest = std::max(greatest, values[edge.target]);
      const double sum = Expected(move) * (1 + ErrorOf(game.edges(move).size()) + margin);
      return std::min(std::max(sum, kTiny), greatest);
    });
  }

  template <class ValueOfMove>
  double Best(NodeId node, ValueOfMove value_of) const {
    const bool seeks = game.seeks(node, aims);
    double best = seeks ? 0 : 1;
    for (const MoveId move : game.moves(node)) {
      const double value = value_of(move);
      best = seeks ? std::max(best, value) : std::min(best, value);
    }
    return best;
  }

  const Game& game;
  Aims aims;
  std::vector<double> values;
};

}  // namespace epsim::internal::reach

#endif  // EPSIM_ANALYSIS_REACH_VALUE_TABLE_H_
