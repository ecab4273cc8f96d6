// "Hidden steps" in docs/certificates.md, as plainly as it is written there. It shares no code with
// the solver's reduction.
#ifndef EPSIM_PROOF_VERIFY_REDUCE_H_
#define EPSIM_PROOF_VERIFY_REDUCE_H_

#include <span>
#include <vector>

#include "base/context.h"
#include "epsim/certificate.h"

namespace epsim::internal::checker {

// Returns the reduced models, and makes the claim speak of those. Throws InvalidProof if it has no
// meaning with hidden steps.
std::vector<Model> ReduceFor(Claim& claim, std::span<const Model> models, Context& context);

}  // namespace epsim::internal::checker

#endif  // EPSIM_PROOF_VERIFY_REDUCE_H_
