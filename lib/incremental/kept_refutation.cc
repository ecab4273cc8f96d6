#include "incremental/kept_refutation.h"

#include "evidence/refutation.h"
#include "step/removal_bound.h"

namespace epsim::internal {
namespace {

struct BoundSink : NoSink {
  const Graph& graph;
  const RemovalLog::Remaining& remaining;
  Bound bound = {};

  bool Take(const Challenge& challenge, const Response& response) {
    if (!response.passed) bound = BoundOfFailure(graph, challenge, response, remaining);
    return response.passed;
  }
};

}  // namespace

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
  StepRule rule(problem, kind);
  for (const Part& part : parts_) {
    const RemovalLog::Remaining remaining(log, log.Keep(part.tolerance));
    BoundSink sink = {{}, problem.graph, remaining};
    for (const Pair pair : part.pairs) {
      problem.context.Poll(problem.graph.Width(pair.s));
      if (!remaining(pair.s, pair.t)) continue;
      if (rule.Test(pair, remaining, part.tolerance, part.tolerance.units(), sink).passed) continue;
      log.Remove(log.numbers().FindOrAdd(pair), sink.bound);
      ++problem.context.statistics().removals_kept;
    }
  }
}

}  // namespace epsim::internal
