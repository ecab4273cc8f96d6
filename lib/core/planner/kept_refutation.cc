#include "core/planner/kept_refutation.h"

#include <bit>

#include "core/refutation/refutation.h"
#include "core/step/removal_bound.h"

namespace epsim::internal {
namespace {

// Each is tested again after every edit.
constexpr std::size_t kMostKeptRefutations = 16;
// A step of a refutation takes exact flows. With more steps than the graph has entries over this,
// it would cost more than the envelope that it is meant to spare.
constexpr std::size_t kEntriesPerKeptRemoval = 16;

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

void KeptRefutations::Restore(const Problem& problem, TestKind kind, RemovalLog& log) {
  for (KeptRefutation& refutation : kept_) {
    refutation.Replay(problem, kind, refutation.tolerance, log);
    refutation.lower = log.ValueOf(log.LowerBound(refutation.root));
  }
  if (AnyStillProvesABound()) renewals_wanted_ = 0;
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

void KeptRefutations::Renew(const Problem& problem, TestKind kind, const RemovalLog& log,
                            std::span<const Pair> roots, bool takes_back) {
  // One that still stands is likely to be that of the models which the edit brings back.
  if (!problem.tuning.kept_refutation || !AreOutdone(log, roots) ||
      (takes_back && AnyStillProvesABound()))
    return;
  // Where every edit breaks the refutation, a new one is worth only an occasional try.
  if (++renewals_wanted_ > 3 && !std::has_single_bit(renewals_wanted_)) return;
  kept_.clear();
  std::size_t most_steps = 64 + problem.graph.Size() / kEntriesPerKeptRemoval;
  for (const Pair root : roots.first(std::min(roots.size(), kMostKeptRefutations))) {
    const Bound bound = log.LowerBound(root);
    if (bound.units < 0) continue;
    KeptRefutation kept = {
        root, bound.last != nullptr ? *bound.last : problem.Below(log.ValueOf(bound)), {}};
    Refutation refutation(problem, kind);
    if (!refutation.AddFromLog(root, log, kept.tolerance, most_steps)) break;
    for (const Refutation::Step& step : refutation.steps())
      kept.removals.push_back(step.failure.pair);
    most_steps -= kept.removals.size();
    kept_.push_back(std::move(kept));
  }
}

}  // namespace epsim::internal
