#include "algorithms/sweep.h"

namespace epsim::internal {

PairValues Sweep(Refinement& refinement, const MassTable& masses) {
  PairValues distances;
  refinement.KeepStamps();
  for (Integer largest = masses.one(); largest > 0; largest = refinement.LargestKey()) {
    distances.StampWith(refinement, masses.ToRational(largest));
    refinement.FailAbove(largest - 1);
    refinement.RemoveFailed();
    do {
      refinement.TestQueued(largest - 1);
    } while (refinement.RemoveFailed());
  }
  distances.of_pair = refinement.TakeStamps();
  return distances;
}

}  // namespace epsim::internal
