// The reasons for a lower bound, in a form that can be tested again after an edit.
//
// An envelope speaks of the whole graph, so no edit leaves it standing. The removals of a
// refutation lean only on each other, and they are few.
#ifndef EPSIM_CORE_PLANNER_KEPT_REFUTATION_H_
#define EPSIM_CORE_PLANNER_KEPT_REFUTATION_H_

#include <span>
#include <vector>

#include "core/problem/removal_log.h"

namespace epsim::internal {

struct KeptRefutation {
  Pair root;
  Tolerance tolerance;
  std::vector<Pair> removals;  // Each comes after those it leans on.
  Rational lower = 0;          // What it is known to prove of the root, on the present graph.

  // Tests the removals in order, each over what the log leaves, and adds to it those that fail.
  void Replay(const Problem& problem, TestKind kind, const Tolerance& at, RemovalLog& log) const;
};

// Those of the pairs that a planner was asked about.
class KeptRefutations {
 public:
  // After an edit: writes to the log the removals that still stand. Returns its work, as does
  // Renew.
  std::size_t Restore(const Problem& problem, TestKind kind, RemovalLog& log);

  // Before an edit: takes the log's refutations in place of its own, if that seems worth the work.
  std::size_t Renew(const Problem& problem, TestKind kind, const RemovalLog& log,
                    std::span<const Pair> roots, bool takes_back);

 private:
  bool AnyStillProvesABound() const;
  // Whether the log has a better lower bound for one of the roots.
  bool AreOutdone(const RemovalLog& log, std::span<const Pair> roots) const;

  std::vector<KeptRefutation> kept_;
  std::size_t renewals_wanted_ = 0;  // Since a refutation last outlasted an edit.
};

}  // namespace epsim::internal

#endif  // EPSIM_CORE_PLANNER_KEPT_REFUTATION_H_
