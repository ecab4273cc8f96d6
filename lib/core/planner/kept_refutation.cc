#include "core/planner/kept_refutation.h"

#include "core/planner/replay.h"
#include "core/refutation/refutation.h"

namespace epsim::internal {

KeptRefutation::KeptRefutation(const Problem& problem, TestKind kind, const RemovalLog& log,
                               std::span<const Pair> roots) {
  std::size_t most_steps = 64 + problem.graph.state_count();
  for (const Pair root : roots) {
    const Bound bound = log.LowerBound(root);
    if (bound.units < 0) continue;
    Part part = {bound.last != nullptr ? *bound.last : problem.Below(log.ValueOf(bound)), {}};
    Refutation refutation(problem, kind);
    if (!refutation.AddFromLog(root, log, part.tolerance, most_steps)) break;
    for (const Refutation::Step& step : refutation.steps()) part.pairs.push_back(step.failure.pair);
    most_steps -= part.pairs.size();
    parts_.push_back(std::move(part));
  }
}

void KeptRefutation::Restore(const Problem& problem, TestKind kind, RemovalLog& log) const {
  for (const Part& part : parts_) Replay(problem, kind, part.pairs, part.tolerance, log);
}

}  // namespace epsim::internal
