#include "algorithms/local.h"

#include "algorithms/split.h"
#include "algorithms/thresholds.h"

namespace epsim::internal {

void LocalDistance(Planner& planner, Pair pair, const Method&, Interval& bounds) {
  const Problem& problem = planner.problem();
  // A probe that runs out of patience keeps its work, and gets more next time. So
  // the side that is losing cannot hold up the other for long.
  std::size_t patience = threshold::kPatiencePerEntry * (problem.graph.Size() + 128);
  const auto probe = [&](const Tolerance& tolerance) {
    const std::optional<bool> holds = planner.Probe(pair, tolerance, patience);
    if (!holds) patience += patience / 2;
    bounds.Intersect(planner.Known(pair));
    return holds == true;
  };

  planner.Guess(pair);
  bounds.Intersect(planner.Known(pair));
  // If guessing fails, what is left of an earlier answer is the next best thing.
  if (bounds.upper == 1 && bounds.lower > 0 && !bounds.is_point())
    probe(problem.AtMost(bounds.lower));
  for (std::size_t cost_of_split = 0; !bounds.is_point();) {
    // After its first step, a descent may cost as much as the last split did.
    for (std::optional<std::size_t> end;
         bounds.upper < 1 && !bounds.is_point() && probe(problem.Below(bounds.upper));) {
      if (end && planner.work() >= *end) break;
      if (!end) end = planner.work() + cost_of_split;
    }
    if (bounds.is_point()) return;
    if (planner.GuessAgain(pair)) {
      bounds.Intersect(planner.Known(pair));
      continue;
    }
    const std::size_t start = planner.work();
    probe(SplitOf(planner, pair, bounds));
    cost_of_split = planner.work() - start;
  }
}

}  // namespace epsim::internal
