#include "algorithms/steps.h"

namespace epsim::internal {

PairValues Steps(Refinement& refinement, const Problem& problem, std::int64_t n) {
  PairValues distances;
  refinement.KeepStamps();
  for (std::int64_t m = n - 1; m >= 0; --m) {
    const PairId before = refinement.size();
    distances.StampWith(refinement, Rational(m + 1, n));
    refinement.RefineTo(problem.masses.ToUnits(Rational(m, n)));
    if (refinement.size() == before) distances.values.pop_back();
    problem.context.Poll();
  }
  distances.of_pair = refinement.TakeStamps();
  return distances;
}

}  // namespace epsim::internal
