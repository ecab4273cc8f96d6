#include "algorithms/local.h"

#include "algorithms/patient_prober.h"
#include "algorithms/split.h"

namespace epsim::internal {

void LocalDistance(Planner& planner, Pair pair, const Method&, Interval& bounds) {
  const Problem& problem = planner.problem();
  PatientProber prober(planner, pair, bounds);
  prober.Guess();
  // If guessing fails, what is left of an earlier answer is the next best thing.
  if (bounds.upper == 1 && bounds.lower > 0 && !bounds.is_point())
    prober.Probe(problem.AtMost(bounds.lower));
  for (std::size_t cost_of_split = 0; !bounds.is_point();) {
    // After its first step, a descent may cost as much as the last split did.
    for (std::optional<std::size_t> end;
         bounds.upper < 1 && !bounds.is_point() && prober.Probe(problem.Below(bounds.upper));) {
      if (end && planner.work() >= *end) break;
      if (!end) end = planner.work() + cost_of_split;
    }
    if (bounds.is_point()) return;
    if (prober.GuessAgain()) continue;
    const std::size_t start = planner.work();
    prober.Probe(SplitOf(planner, pair, bounds));
    cost_of_split = planner.work() - start;
  }
}

}  // namespace epsim::internal
