#include "algorithms/levels.h"

#include <algorithm>

namespace epsim::internal {

std::vector<std::uint64_t> RunLevels(Refinement& refinement, const Tolerances& tolerances) {
  std::vector<std::uint64_t> level_of_stamp = {0};
  refinement.KeepStamps();
  for (std::uint64_t level = 1; level <= tolerances.depth();) {
    const Integer tolerance = tolerances.InUnits(level);
    refinement.SetStamp(static_cast<std::uint32_t>(level_of_stamp.size()));
    refinement.TestQueued(tolerance);
    refinement.FailAbove(tolerance);
    if (refinement.RemoveFailed()) {
      level_of_stamp.push_back(level++);
    } else {
      level = tolerances.FirstBelow(level + 1, refinement.LargestKey());
    }
  }
  return level_of_stamp;
}

PairValues LinearDistances(Refinement& refinement, const Discount& discount,
                           const MassTable& masses) {
  const Tolerances tolerances(discount, 0, masses);
  const std::vector<std::uint64_t> levels = RunLevels(refinement, tolerances);
  PairValues distances = {.of_pair = refinement.TakeStamps()};
  for (const std::uint64_t level : std::span(levels).subspan(1)) {
    distances.Add(level == 1 ? 1 : tolerances.Exact(level - 1));
  }
  return distances;
}

// Every epsilon has its own levels, so the probes of this bisection share no flows.
PairValues LeastEpsilons(const Problem& problem, TestKind kind, const PairIndex& candidates,
                         std::vector<PairId> pairs, const Discount& discount, const Integer& grid) {
  struct Task {
    std::span<PairId> pairs;
    Integer lower;
    Integer upper;
  };
  PairValues distances = {.of_pair = std::vector<std::uint32_t>(candidates.size())};
  for (std::vector<Task> tasks = {{pairs, 0, grid}}; !tasks.empty();) {
    const Task task = std::move(tasks.back());
    tasks.pop_back();
    if (task.pairs.empty()) continue;
    if (task.lower == task.upper) {
      distances.Assign(task.pairs, Ratio(task.upper, grid));
      continue;
    }
    const Integer middle = (task.lower + task.upper) / 2;
    ++problem.context.statistics().probes;
    Refinement refinement(problem, kind, candidates);
    RunLevels(refinement, Tolerances(discount, Ratio(middle, grid), problem.masses));
    const std::span<PairId> removed = std::ranges::partition(
        task.pairs, [&](PairId id) { return HasBit(refinement.relation().bits, id); });
    tasks.push_back({task.pairs.first(task.pairs.size() - removed.size()), task.lower, middle});
    tasks.push_back({removed, middle + 1, task.upper});
  }
  return distances;
}

}  // namespace epsim::internal
