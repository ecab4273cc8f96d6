// Guesses the values of a component where sweeps are slow: fixes a move for each node, solves
// that chain, and improves the moves (Hoffman and Karp, 1966).
#ifndef EPSIM_ANALYSIS_REACH_POLICY_ITERATION_H_
#define EPSIM_ANALYSIS_REACH_POLICY_ITERATION_H_

#include <span>
#include <vector>

#include "analysis/reach/value_table.h"

namespace epsim::internal::reach {

class PolicyIteration {
 public:
  // `policy` is by node, and leaves a way to the goal from every node of positive value.
  PolicyIteration(ValueTable& table, std::vector<MoveId> policy, Context& context);

  // Solves the game in which each step multiplies by 1 + `drift`, and writes the values into the
  // table. Returns false if it gives up: the component's values then mean nothing, but the next
  // call goes on from the policy reached.
  bool Solve(std::span<const NodeId> component, double drift, std::int64_t budget);

 private:
  bool Evaluate(double drift, std::int64_t& budget);
  bool Improve(bool seekers, double drift);
  void UndoTraps(std::span<const MoveId> before);

  const Game& game_;
  ValueTable& table_;
  Context& context_;
  std::vector<MoveId> policy_;
  std::span<const NodeId> component_;
  std::vector<std::uint32_t> place_;  // By node: in the component, or kNone.
};

}  // namespace epsim::internal::reach

#endif  // EPSIM_ANALYSIS_REACH_POLICY_ITERATION_H_
