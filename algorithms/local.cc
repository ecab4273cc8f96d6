#include "algorithms/local.h"

#include "core/planner/patient_prober.h"
#include "core/planner/split.h"

namespace epsim::internal {

void LocalDistance(Planner& planner, Pair pair, const Method&, Interval& bounds) {
  const Problem& problem = planner.problem();
  PatientProber prober(planner, pair, bounds);
  prober.Guess();
  // If guessing fails, what is left of an earlier answer is the next best thing.
  if (bounds.upper == 1 && bounds.lower > 0 && !bounds.is_point())
    prober.Probe(problem.AtMost(bounds.lower));
  for (std::size_t cost_of_split = 0; !bounds.is_point();) {
    const Rational upper = bounds.upper;
    const std::size_t before_descent = planner.work();
    // After its first step, a descent may cost as much as the last split did.
    for (std::optional<std::size_t> end;
         bounds.upper < 1 && !bounds.is_point() && prober.Probe(problem.Below(bounds.upper));) {
      if (end && planner.work() >= *end) break;
      if (!end) end = planner.work() + cost_of_split;
    }
    if (bounds.is_point()) return;
    const std::size_t in_vain = bounds.upper == upper ? planner.work() - before_descent : 0;
    if (prober.GuessAgain()) continue;
    // A descent that gave up goes on only once cheap refutations from below have cost as much.
    const std::size_t start = planner.work();
    Rational lower;
    do {
      lower = bounds.lower;
      prober.Probe(SplitOf(planner, pair, bounds));
    } while (lower < bounds.lower && !bounds.is_point() && planner.work() - start < in_vain);
    cost_of_split = planner.work() - start;
  }
}

}  // namespace epsim::internal
