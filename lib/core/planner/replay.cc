#include "core/planner/replay.h"

#include "core/step/removal_bound.h"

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

void Replay(const Problem& problem, TestKind kind, std::span<const Pair> pairs,
            const Tolerance& tolerance, RemovalLog& log) {
  StepRule rule(problem, kind);
  const RemovalLog::Remaining remaining(log, log.Keep(tolerance));
  BoundSink sink = {{}, problem.graph, remaining};
  for (const Pair pair : pairs) {
    problem.context.Poll(problem.graph.Width(pair.s));
    if (!remaining(pair.s, pair.t)) continue;
    if (rule.Test(pair, remaining, tolerance, tolerance.units(), sink).passed) continue;
    log.Remove(log.numbers().FindOrAdd(pair), sink.bound);
    ++problem.context.statistics().removals_kept;
  }
}

}  // namespace epsim::internal
