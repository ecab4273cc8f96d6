#include "algorithms/bisection.h"

#include "base/number/decimal.h"

namespace epsim::internal {

bool Bisect(Prober& prober, Pair pair, const Method& method, Interval& known) {
  const auto descend = [&] {
    return known.upper == 1 || prober.Probe(pair, prober.problem().Below(known.upper), known);
  };
  const auto split = [&] { return prober.Probe(pair, prober.SplitOf(pair, known), known); };
  prober.Guess(pair, known);
  // The upper bound is often the distance, so two probes in three are just below it.
  for (int turn = 0; known.upper - known.lower > method.delta; turn = (turn + 1) % 3) {
    if (!(turn < 2 ? descend() : split())) return false;
  }
  return known.is_point() || descend();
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
    if (refinement.AllPassAt(task.problem.AtMost(middle))) {
      upper = std::min(middle, refinement.DeficitBound());
    } else {
      lowers.push_back(middle);
    }
  }
  return std::move(distances).From(refinement);
}

}  // namespace epsim::internal
