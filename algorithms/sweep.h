// All distances for about the cost of one relation.
//
// Repeatedly remove the pairs with the largest key k. Just before, what remains
// is a k-relation, and those pairs are in no relation below k; so k is their
// distance, and that of all the pairs which then fail below k. Arcs only vanish,
// so every network is kept from start to end.
#ifndef EPSIM_ALGORITHMS_SWEEP_H_
#define EPSIM_ALGORITHMS_SWEEP_H_

#include "algorithms/pair_values.h"

namespace epsim::internal {

PairValues Sweep(Refinement& refinement, const MassTable& masses);

}  // namespace epsim::internal

#endif  // EPSIM_ALGORITHMS_SWEEP_H_
