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

  catch_up();
  if (bounds.upper == one && search.pairs().shape().Together(pair.s, pair.t)) {
    // What is left of earlier answers makes their distance the best guess.
    probe(bounds.lower > 0 ? bounds.lower : one - 1);
  }
  while (bounds.lower < bounds.upper) {
    if (bounds.upper < one) probe(bounds.upper - 1);
    const Integer doubled = std::max(bounds.lower * 2, one / 1024);
    probe(std::min(doubled, bounds.upper < one ? (bounds.lower + bounds.upper) / 2 : one - 1));
  }
}

}  // namespace epsim::internal
