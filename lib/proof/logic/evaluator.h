// Model checking: the states that satisfy a formula with a tolerance.
#ifndef EPSIM_PROOF_LOGIC_EVALUATOR_H_
#define EPSIM_PROOF_LOGIC_EVALUATOR_H_

#include "base/bits.h"
#include "core/problem/union.h"
#include "proof/logic/formula_graph.h"

namespace epsim::internal {

// The discount is linear, exponential or none.
Bits Satisfying(const Union& model, const FormulaGraph& formula, const Rational& epsilon,
                const Discount& discount, Context& context);

}  // namespace epsim::internal

#endif  // EPSIM_PROOF_LOGIC_EVALUATOR_H_
