// Rules out pairs of a simulation by conditions that need no flow, many at a time.
//
// If nu answers mu, then every target of mu with more than epsilon has a partner
// among the targets of nu. And if mu has mass 1, every target that nu cannot do
// without has a partner among those of mu. Both are formulas over the bits of the
// relation, so one word operation serves 64 answering states.
#ifndef EPSIM_CORE_REFINE_SIEVE_H_
#define EPSIM_CORE_REFINE_SIEVE_H_

#include <optional>

#include "core/problem/problem.h"
#include "core/refine/pair_layout.h"

namespace epsim::internal {

// Those of `candidates` that may be related at `tolerance`. Nothing for any relation
// but simulation, or where a square of bits would cost more than it saves.
std::optional<Bits> Sift(const Problem& problem, TestKind kind, const PairLayout& candidates,
                         const Tolerance& tolerance);

}  // namespace epsim::internal

#endif  // EPSIM_CORE_REFINE_SIEVE_H_
