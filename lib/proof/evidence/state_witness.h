// Tells a witness over classes in the caller's own states, choices and targets.
#ifndef EPSIM_PROOF_EVIDENCE_STATE_WITNESS_H_
#define EPSIM_PROOF_EVIDENCE_STATE_WITNESS_H_

#include "epsim/witness.h"
#include "proof/evidence/subject.h"

namespace epsim::internal {

// The question must hold at `epsilon`, without a discount, and not a priori.
epsim::Witness WitnessInStates(const Subject& subject, const Rational& epsilon);

}  // namespace epsim::internal

#endif  // EPSIM_PROOF_EVIDENCE_STATE_WITNESS_H_
