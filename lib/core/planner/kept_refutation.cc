#include "core/planner/kept_refutation.h"

#include <bit>

#include "core/refutation/refutation.h"
#include "core/step/removal_bound.h"

namespace epsim::internal {
namespace {

// Each is tested again after every edit.
constexpr std::size_t kMostKeptRefutations = 16;
constexpr std::size_t kLeastStepsKept = 64;

// Of a test of one pair. A step of a refutation, with its exact flows, takes some times as much.
constexpr std::size_t kTestsPerStep = 2;
std::size_t ArcsOfTest(const Graph& graph) {
  const std::size_t width = 1 + graph.Size() / graph.state_count();
  return width * width;
}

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

void KeptRefutation::Replay(const Problem& problem, TestKind kind, const Tolerance& at,
                            RemovalLog& log) const {
  StepRule rule(problem, kind);
  const RemovalLog::Remaining remaining(log, log.Keep(at));
  BoundSink sink = {{}, problem.graph, remaining};
  for (const Pair pair : removals) {
    problem.context.Poll(problem.graph.Width(pair.s));
    if (!remaining(pair.s, pair.t)) continue;
    if (rule.Test(pair, remaining, at, at.units(), sink).passed) continue;
    log.Remove(log.numbers().FindOrAdd(pair), sink.bound);
    ++problem.context.statistics().removals_kept;
  }
}

std::size_t KeptRefutations::Restore(const Problem& problem, TestKind kind, RemovalLog& log) {
  std::size_t tests = 0;
  for (KeptRefutation& refutation : kept_) {
    tests += refutation.removals.size();
    refutation.Replay(problem, kind, refutation.tolerance, log);
    refutation.lower = log.ValueOf(log.LowerBound(refutation.root));
  }
  if (AnyStillProvesABound()) renewals_wanted_ = 0;
  return tests * ArcsOfTest(problem.graph);
}

bool KeptRefutations::AnyStillProvesABound() const {
  return std::ranges::any_of(kept_, [](const KeptRefutation& each) { return each.lower > 0; });
}

bool KeptRefutations::AreOutdone(const RemovalLog& log, std::span<const Pair> roots) const {
  return std::ranges::any_of(
      roots.first(std::min(roots.size(), kMostKeptRefutations)), [&](Pair root) {
        const auto kept = std::ranges::find(kept_, root, &KeptRefutation::root);
        return log.ValueOf(log.LowerBound(root)) > (kept == kept_.end() ? 0 : kept->lower);
      });
}

std::size_t KeptRefutations::Renew(const Problem& problem, TestKind kind, const RemovalLog& log,
                                   std::span<const Pair> roots, bool takes_back) {
  // One that still stands is likely to be that of the models which the edit brings back.
  if (!problem.tuning.kept_refutation || !AreOutdone(log, roots) ||
      (takes_back && AnyStillProvesABound()))
    return 0;
  // Where every edit breaks the refutation, a new one is worth only an occasional try.
  if (++renewals_wanted_ > 3 && !std::has_single_bit(renewals_wanted_)) return 0;
  kept_.clear();
  // With more work than a pass over the graph, it would cost more than the envelope that it spares.
  const std::size_t work_of_step = kTestsPerStep * ArcsOfTest(problem.graph);
  const std::size_t all_steps = kLeastStepsKept + problem.graph.Size() / work_of_step;
  std::size_t most_steps = all_steps;
  for (const Pair root : roots.first(std::min(roots.size(), kMostKeptRefutations))) {
    const Bound bound = log.LowerBound(root);
    if (bound.units < 0) continue;
    KeptRefutation kept = {
        root, bound.last != nullptr ? *bound.last : problem.Below(log.ValueOf(bound)), {}};
    Refutation refutation(problem, kind);
    if (!refutation.AddFromLog(root, log, kept.tolerance, most_steps))
      return all_steps * work_of_step;
    for (const Refutation::Step& step : refutation.steps())
      kept.removals.push_back(step.failure.pair);
    most_steps -= kept.removals.size();
    kept_.push_back(std::move(kept));
  }
  return (all_steps - most_steps) * work_of_step;
}

}  // namespace epsim::internal
