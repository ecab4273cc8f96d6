#include "algorithms/local.h"

namespace epsim::internal {

bool LocalDistance(Prober& prober, Pair pair, const Method&, Interval& known) {
  prober.Guess(pair, known);
  while (!known.is_point()) {
    const bool descends = known.upper < 1 && prober.PrefersDescent();
    const Tolerance tolerance =
        descends ? prober.problem().Below(known.upper) : prober.SplitOf(pair, known);
    if (!prober.Probe(pair, tolerance, known)) return false;
  }
  return true;
}

}  // namespace epsim::internal
