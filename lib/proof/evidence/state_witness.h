// Tells a witness over classes in the caller's own states, choices and targets.
#ifndef EPSIM_PROOF_EVIDENCE_STATE_WITNESS_H_
#define EPSIM_PROOF_EVIDENCE_STATE_WITNESS_H_

#include "epsim/witness.h"
#include "solver/workspace.h"

namespace epsim::internal {

// The question must hold at `epsilon`, without a discount, and not a priori.
epsim::Witness WitnessInStates(Workspace& workspace, const Question& question,
                               const Rational& epsilon);

}  // namespace epsim::internal

#endif  // EPSIM_PROOF_EVIDENCE_STATE_WITNESS_H_
