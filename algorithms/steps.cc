#include "algorithms/steps.h"

namespace epsim::internal {

PairValues Steps(const DistanceTask& task) {
  const auto n = static_cast<std::int64_t>(task.method.steps);
  Refinement& refinement = task.Start();
  PairValues distances = {.precision = Rational(1, n)};
  for (std::int64_t m = n - 1; m >= 0; --m) {
    const std::uint64_t before = refinement.removals();
    // Rounding up must not carry a pair past the greatest distance.
    refinement.SetStamp(distances.Add(std::min(Rational(m + 1, n), task.top.value())));
    refinement.RefineTo(task.problem.AtMost(Rational(m, n)));
    if (refinement.removals() == before) distances.values.pop_back();
    task.problem.context.Poll();
  }
  return std::move(distances).From(refinement);
}

}  // namespace epsim::internal
