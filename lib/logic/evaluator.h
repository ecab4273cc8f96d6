// Model checking: the states that satisfy a formula with a tolerance.
#ifndef EPSIM_LOGIC_EVALUATOR_H_
#define EPSIM_LOGIC_EVALUATOR_H_

#include "base/bits.h"
#include "logic/formula_graph.h"
#include "problem/union.h"

namespace epsim::internal {

// The discount is linear, exponential or none.
Bits Satisfying(const Union& model, const FormulaGraph& formula, const Rational& epsilon,
                const Discount& discount, Context& context);

}  // namespace epsim::internal

#endif  // EPSIM_LOGIC_EVALUATOR_H_
