// The removals that explain the lower bounds of the pairs that were asked about.
//
// An envelope speaks of the whole graph, so no edit leaves a sharp one standing. These removals
// lean only on each other, and they are few. After an edit each is tested again, in order.
#ifndef EPSIM_CORE_PLANNER_KEPT_REFUTATION_H_
#define EPSIM_CORE_PLANNER_KEPT_REFUTATION_H_

#include <span>
#include <vector>

#include "core/problem/removal_log.h"

namespace epsim::internal {

class KeptRefutation {
 public:
  KeptRefutation() = default;
  // Leaves out what would cost more than a new envelope.
  KeptRefutation(const Problem& problem, TestKind kind, const RemovalLog& log,
                 std::span<const Pair> roots);

  // Writes to the log the removals that still stand.
  void Restore(const Problem& problem, TestKind kind, RemovalLog& log) const;

 private:
  struct Part {
    Tolerance tolerance;
    std::vector<Pair> pairs;  // Each comes after those it leans on.
  };

  std::vector<Part> parts_;
};

}  // namespace epsim::internal

#endif  // EPSIM_CORE_PLANNER_KEPT_REFUTATION_H_
