#include "core/refutation/pruned_removals.h"

#include <algorithm>
#include <functional>

namespace epsim::internal {
namespace {

// These bound the cost of one step: a table that stays in the cache, and so many tests.
constexpr std::size_t kMostPairsOfTargets = 4096;
constexpr std::size_t kMostTrials = 32;

}  // namespace

void PrunedRemovals::Gather(Pair pair, Related refuted) {
  removed_.clear();
  costly_.clear();
  const RemovalLog::Time own = log_.TimeOf(pair, tolerance_);
  const auto gather = [&](Pair targets) {
    if (targets.s == targets.t) return;
    if (refuted(targets.s, targets.t)) {
      removed_.insert(targets);
    } else if (const RemovalLog::Time time = log_.TimeOf(targets, tolerance_);
               time < own && removed_.insert(targets).second) {
      costly_.emplace_back(time, targets);
    }
  };
  ForEachChallenge(graph_, rule_.flows().masses().rates(), pair, false,
                   [&](const Challenge& challenge) {
                     for (const ChoiceId answer : challenge.answers) {
                       for (const Entry from : graph_.entries(challenge.choice)) {
                         for (const Entry to : graph_.entries(answer))
                           gather(kind_.Canonical({from.target, to.target}));
                       }
                     }
                     return true;
                   });
}

// The latest are given up first, as they tend to have the most behind them.
bool PrunedRemovals::PruneFor(Pair pair, Related refuted) {
  if (std::size_t{graph_.Width(pair.s)} * graph_.Width(pair.t) > kMostPairsOfTargets) return false;
  Gather(pair, refuted);
  std::ranges::sort(costly_, std::greater());
  const std::size_t stride = (costly_.size() + kMostTrials - 1) / kMostTrials;
  for (std::size_t first = 0; first < costly_.size(); first += stride) {
    const auto trial = std::span(costly_).subspan(first, std::min(stride, costly_.size() - first));
    for (const auto& removal : trial) removed_.erase(removal.second);
    if (!rule_.Test(pair, *this, tolerance_, tolerance_.units()).passed) continue;
    for (const auto& removal : trial) removed_.insert(removal.second);
  }
  return true;
}

}  // namespace epsim::internal
