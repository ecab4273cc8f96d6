#include "algorithms/sweep.h"

namespace epsim::internal {

PairValues Sweep(const DistanceTask& task) {
  constexpr std::size_t kBytesPerDistance = 192;  // With its places in table and histogram.
  Refinement& refinement = task.Start();
  PairValues distances;
  Reservation memory(task.problem.context);
  Rational largest = task.top.value();
  try {
    while ((largest = refinement.DeficitBound()) > 0) {
      const std::uint64_t before = refinement.removals();
      refinement.MirrorIfWorthwhile();
      refinement.SetStamp(distances.Add(largest));
      refinement.RefineTo(task.problem.Below(largest));
      if (refinement.removals() == before) distances.values.pop_back();
      memory.Resize(distances.values.size() * kBytesPerDistance);
    }
  } catch (const AllocationError&) {
    throw;
  } catch (const Error& error) {
    if (largest == 1) throw;
    distances.interruption = error;
    distances.reached = std::min(largest, task.top.value());
  }
  return std::move(distances).From(refinement);
}

}  // namespace epsim::internal
