#ifndef EPSIM_ANALYSIS_SHRINK_QUOTIENT_MODEL_H_
#define EPSIM_ANALYSIS_SHRINK_QUOTIENT_MODEL_H_

#include "core/partition/quotient.h"
#include "core/problem/union.h"

namespace epsim::internal {

// Makes a quotient of `model` a model again, with what `observed` observes of
// it. A state that the quotient has dropped has the class kNone.
Model ModelOfQuotient(const Model& model, const Union& observed, Quotient quotient);

}  // namespace epsim::internal

#endif  // EPSIM_ANALYSIS_SHRINK_QUOTIENT_MODEL_H_
