// The paper's process algebra. An action is an input "a?", an output "a!", or
// plain "a". All of these throw Error for an operand without an initial state,
// and at a limit, such as a product past the memory budget.
#ifndef EPSIM_COMPOSE_H_
#define EPSIM_COMPOSE_H_

#include <span>
#include <vector>

#include "epsim/limits.h"
#include "epsim/model.h"

namespace epsim {

// A name in both alphabets moves both sides at once: a? with a? gives a?, a!
// with a? gives a!, plain with plain gives plain, and the rest block. Other
// names, and the unnamed action, move one side. A state has the labels of both,
// except "init" and "deadlock", and the sum of their rewards. Only what is
// reachable is built.
//
// If A and B have the same alphabet, d(A || C, B || C) <= d(A, B).
Model ComposeParallel(const Model& left, const Model& right, const Limits& limits = {});

// Adds a new initial state, whose choices are `steps`. Their targets number the
// operands from 0, and stand for those operands' initial distributions; where an
// operand has several, the step is repeated for each. Without steps there is one
// unnamed choice for each operand.
Model ComposeChoice(std::span<const Model> operands, const std::vector<Choice>& steps = {},
                    const Limits& limits = {});

}  // namespace epsim

#endif  // EPSIM_COMPOSE_H_
