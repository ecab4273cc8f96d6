// A first try at the distance of two large models that are numbered alike, before any quotient.
//
// Pairing namesakes is a relation, so its largest deficit is an upper bound. That is often the
// distance, and a short search just below it then shows so.
#ifndef EPSIM_ALGORITHMS_SHORTCUT_H_
#define EPSIM_ALGORITHMS_SHORTCUT_H_

#include "problem/problem.h"
#include "problem/union.h"

namespace epsim::internal {

// `pair` is of the union's states. It gives up after a fraction of what the quotient would cost.
// `bounds` stay sound if the context stops it.
void TryShortcut(const Union& models, const Tuning& tuning, TestKind kind, Pair pair,
                 Context& context, Interval& bounds);

}  // namespace epsim::internal

#endif  // EPSIM_ALGORITHMS_SHORTCUT_H_
