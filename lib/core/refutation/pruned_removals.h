// Refinement removes all that it can, so a pair mostly fails for more reasons than it needs. A
// refutation that followed them all would hold a good part of all pairs.
#ifndef EPSIM_CORE_REFUTATION_PRUNED_REMOVALS_H_
#define EPSIM_CORE_REFUTATION_PRUNED_REMOVALS_H_

#include <optional>
#include <utility>
#include <vector>

#include "base/tables.h"
#include "core/problem/removal_log.h"
#include "core/refutation/failure.h"

namespace epsim::internal {

class PrunedRemovals {
 public:
  PrunedRemovals(const Problem& problem, TestKind kind, const RemovalLog& log,
                 const Tolerance& tolerance)
      : graph_(problem.graph),
        kind_(kind),
        log_(log),
        tolerance_(tolerance),
        rule_(problem, kind) {}

  // Keeps few of the removals before the pair's own, and early ones, such that it still fails.
  // Pairs that are `refuted` cost nothing, and are all kept. Returns false if it is too wide.
  bool PruneFor(Pair pair, Related refuted);

  // As the relation, between the targets of that pair.
  bool operator()(StateId u, StateId v) const {
    return !removed_.contains(kind_.Canonical({u, v}));
  }

 private:
  void Gather(Pair pair, Related refuted);

  const Graph& graph_;
  TestKind kind_;
  const RemovalLog& log_;
  const Tolerance& tolerance_;
  StepRule rule_;
  HashSet<Pair> removed_;
  std::vector<std::pair<RemovalLog::Time, Pair>> costly_;
};

}  // namespace epsim::internal

#endif  // EPSIM_CORE_REFUTATION_PRUNED_REMOVALS_H_
