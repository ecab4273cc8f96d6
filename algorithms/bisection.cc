#include "algorithms/bisection.h"

#include "core/planner/patient_prober.h"
#include "core/planner/split.h"

namespace epsim::internal {

void Bisect(Planner& planner, Pair pair, const Method& method, Interval& bounds) {
  const Problem& problem = planner.problem();
  PatientProber prober(planner, pair, bounds);
  prober.Guess();
  // The upper bound is often the distance, so two probes in three are just below it.
  for (std::size_t turn = 0; bounds.upper - bounds.lower > method.delta; ++turn) {
    const bool at_top = turn % 3 != 2;
    if (at_top && bounds.upper < 1) prober.Probe(problem.Below(bounds.upper));
    if (!at_top && !prober.GuessAgain()) prober.Probe(SplitOf(planner, pair, bounds));
  }
  if (!bounds.is_point() && bounds.upper < 1) prober.Probe(problem.Below(bounds.upper));
}

PairValues BisectAll(const DistanceTask& task) {
  Refinement& refinement = task.Start();
  PairValues distances = {.precision = task.method.delta};
  // Invariant: the relation is that of `upper`. Above each pending lower end lies the next
  // interval.
  Rational upper = refinement.DeficitBound();
  for (std::vector<Rational> lowers = {0}; upper > 0;) {
    task.problem.context.Poll();
    while (lowers.back() >= upper) lowers.pop_back();
    const Rational lower = lowers.back();
    if (upper - lower <= task.method.delta) {
      refinement.SetStamp(distances.Add(upper));
      refinement.RefineTo(task.problem.AtMost(lower));
      refinement.SetStamp(kNone);
      upper = std::min(lower, refinement.DeficitBound());
      continue;
    }
    const Rational middle = ShortDecimalBelow((lower + upper) / 2, upper - lower);
    const std::uint64_t before = refinement.removals();
    refinement.SetMark();
    refinement.RefineTo(task.problem.AtMost(middle));
    if (refinement.removals() == before) {
      refinement.Commit();
      upper = std::min(middle, refinement.DeficitBound());
    } else {
      refinement.Undo();
      lowers.push_back(middle);
    }
  }
  return std::move(distances).From(refinement);
}

}  // namespace epsim::internal
