#ifndef EPSIM_API_QUOTIENT_MODEL_H_
#define EPSIM_API_QUOTIENT_MODEL_H_

#include "partition/quotient.h"
#include "problem/union.h"

namespace epsim::internal {

// Makes a quotient of `model` a model again, with what `observed` observes of
// it. A state that the quotient has dropped has the class kNone.
Model ModelOfQuotient(const Model& model, const Union& observed, Quotient quotient);

}  // namespace epsim::internal

#endif  // EPSIM_API_QUOTIENT_MODEL_H_
