// The value of a stochastic game in fractions, by improving strategies (Hoffman and Karp, 1966).
//
// At each node a challenger picks a challenge, and a defender a reply to it, which is an equation
// for the node's value. The challenger wants that great. The game's value is the least fixed point.
#ifndef EPSIM_BASE_GRAPH_EXACT_GAME_H_
#define EPSIM_BASE_GRAPH_EXACT_GAME_H_

#include <span>

#include "base/graph/elimination.h"

namespace epsim::internal {

class ExactGame {
 public:
  // Its loss and its probabilities add up to 1, and it has a gain only if it has a loss.
  using Reply = Equation<Rational>;

  virtual ~ExactGame() = default;

  // At least one.
  virtual std::size_t ChallengeCount(std::uint32_t node) = 0;
  // One of least value, if the nodes have these.
  virtual Reply BestReply(std::uint32_t node, std::size_t challenge,
                          std::span<const Rational> values) = 0;
};

Rational ValueOfReply(const ExactGame::Reply& reply, std::span<const Rational> values);

// By node. A better `guess` only takes less work. Nothing if that exceeds `budget`.
std::optional<std::vector<Rational>> SolveExactly(ExactGame& game, std::vector<Rational> guess,
                                                  std::int64_t budget, Context& context);

}  // namespace epsim::internal

#endif  // EPSIM_BASE_GRAPH_EXACT_GAME_H_
