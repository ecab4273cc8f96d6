// A small graph within epsilon of a given one.
//
// Epsilon-bisimilarity is not transitive, so its classes cannot be merged.
// Instead, refine a partition until the like choices of each block fit within
// epsilon of one centre. "Each state with its block" is then an
// epsilon-bisimulation between the graph and the centres.
//
// Splits that cannot be avoided come first: those of the envelope at twice
// epsilon. Only choices that still have no centre are cut, at their widest gap.
#ifndef EPSIM_ALGORITHMS_SHRINK_H_
#define EPSIM_ALGORITHMS_SHRINK_H_

#include "core/partition/quotient.h"

namespace epsim::internal {

// Unlike a true quotient, its rows are only within epsilon of the lifted ones.
Quotient Shrink(const Graph& graph, MassTable& masses, const Rational& epsilon, Context& context);

}  // namespace epsim::internal

#endif  // EPSIM_ALGORITHMS_SHRINK_H_
