#include "algorithms/bisection.h"

#include <algorithm>
#include <numeric>

namespace epsim::internal {
namespace {

// The distances of `pairs` lie in `bounds`, and the relation holds that of bounds.upper.
void Narrow(Refinement& refinement, const MassTable& masses, std::span<PairId> pairs,
            Interval bounds, const Integer& width, PairValues& distances) {
  while (!pairs.empty() && bounds.upper - bounds.lower > width) {
    const Integer middle = (bounds.lower + bounds.upper) / 2;
    refinement.SetMark();
    refinement.RefineTo(middle);
    const std::span<PairId> removed = std::ranges::partition(
        pairs, [&](PairId id) { return HasBit(refinement.relation().bits, id); });
    if (removed.empty()) {
      refinement.Commit();
      bounds.upper = middle;
      continue;
    }
    Narrow(refinement, masses, pairs.first(pairs.size() - removed.size()), {bounds.lower, middle},
           width, distances);
    refinement.Undo();
    pairs = removed;
    bounds.lower = middle + 1;
  }
  if (!pairs.empty()) distances.Assign(pairs, masses.ToRational(bounds.upper));
}

}  // namespace

void Bisect(Refinement& refinement, std::span<const Pair> goals, const Integer& width,
            Interval& bounds) {
  while (bounds.upper - bounds.lower > width) {
    const Integer middle = (bounds.lower + bounds.upper) / 2;
    refinement.SetMark();
    if (refinement.RefineTo(middle, goals)) {
      refinement.Commit();
      bounds.upper = middle;
    } else {
      refinement.Undo();
      bounds.lower = middle + 1;
    }
  }
}

PairValues BisectAll(Refinement& refinement, const Problem& problem, const Integer& width) {
  const PairId count = refinement.relation().index.size();
  const Reservation memory(problem.context, count * (sizeof(PairId) + sizeof(std::uint32_t)));
  std::vector<PairId> pairs(count);
  std::iota(pairs.begin(), pairs.end(), 0);
  PairValues distances = {.of_pair = std::vector<std::uint32_t>(count)};
  Narrow(refinement, problem.masses, pairs, {0, problem.one()}, width, distances);
  return distances;
}

}  // namespace epsim::internal
