#include "algorithms/local.h"

#include <algorithm>

namespace epsim::internal {

void LocalDistance(Search& search, Pair pair, Interval& bounds) {
  const Problem& problem = search.pairs().problem();
  const Integer& one = problem.one();
  const auto catch_up = [&] {
    const Interval known = search.Known(pair);
    bounds = {std::max(bounds.lower, known.lower), std::min(bounds.upper, known.upper)};
  };
  // A probe that runs out of its budget keeps its work, and gets twice as much
  // next time. So the side that is losing cannot hold up the other for long.
  std::size_t budget = 1024 + 8 * problem.graph.Size();
  const auto probe = [&](const Integer& epsilon) {
    if (bounds.lower == bounds.upper) return;
    if (!search.Probe(pair, epsilon, budget)) budget += budget / 2;
    catch_up();
  };
  const auto doubled = [&] { return std::max(bounds.lower * 2, one / 1024); };

  catch_up();
  if (bounds.lower < one && bounds.upper == one) search.Guess(pair);
  catch_up();
  // If guessing fails, what is left of an earlier answer is the next best thing.
  if (bounds.upper == one && bounds.lower > 0) probe(bounds.lower);
  while (bounds.lower < bounds.upper) {
    if (!search.IsLosing()) {
      if (bounds.upper < one) probe(bounds.upper - 1);
      if (bounds.lower < bounds.upper && search.GuessAgain(pair)) {
        catch_up();
        continue;
      }
      probe(std::min(doubled(), bounds.upper < one ? (bounds.lower + bounds.upper) / 2 : one - 1));
      continue;
    }
    const Integer top = std::min(doubled(), bounds.upper - 1);
    for (const Integer& epsilon : search.HandOver(pair, top, bounds.lower)) {
      search.Probe(pair, epsilon, SIZE_MAX);
    }
    catch_up();
  }
}

}  // namespace epsim::internal
