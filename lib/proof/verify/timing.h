// "Delays" in docs/certificates.md. It shares no code with the solver's treatment of them.
#ifndef EPSIM_PROOF_VERIFY_TIMING_H_
#define EPSIM_PROOF_VERIFY_TIMING_H_

#include <span>
#include <vector>

#include "base/context.h"
#include "epsim/certificate.h"

namespace epsim::internal::checker {

// The models with their delays as the claim observes them, or nothing if that changes none. Throws
// InvalidProof if the claim has no meaning for them.
std::vector<Model> RetimeFor(Claim& claim, std::span<const Model> models, Context& context);

}  // namespace epsim::internal::checker

#endif  // EPSIM_PROOF_VERIFY_TIMING_H_
