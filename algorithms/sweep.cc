#include "algorithms/sweep.h"

namespace epsim::internal {

PairValues Sweep(const DistanceTask& task) {
  Refinement& refinement = task.Start();
  PairValues distances;
  for (Rational largest; (largest = refinement.DeficitBound()) > 0;) {
    const std::uint64_t before = refinement.removals();
    refinement.SetStamp(distances.Add(largest));
    refinement.RefineTo(task.problem.Below(largest));
    if (refinement.removals() == before) distances.values.pop_back();
  }
  return std::move(distances).From(refinement);
}

}  // namespace epsim::internal
