// The quotient by weak bisimilarity, with divergence.
//
// A hidden choice is inert if all its mass stays in its class. A state has the exits of the other
// choices of all states that inert ones lead it to, and a hidden loop if they can go on for ever.
// Classes split by these sets until none does.
#ifndef EPSIM_ANALYSIS_WEAK_WEAK_QUOTIENT_H_
#define EPSIM_ANALYSIS_WEAK_WEAK_QUOTIENT_H_

#include "core/partition/quotient.h"

namespace epsim::internal {

// Distributions must be full. `hidden` is kNone if no action is. The choices are the exits.
Quotient WeakQuotientOf(const Graph& graph, MassTable& masses, ActionId hidden,
                        const Tuning& tuning, Context& context);

}  // namespace epsim::internal

#endif  // EPSIM_ANALYSIS_WEAK_WEAK_QUOTIENT_H_
