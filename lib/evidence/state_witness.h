// Tells a witness over classes in the caller's own states, choices and targets.
#ifndef EPSIM_EVIDENCE_STATE_WITNESS_H_
#define EPSIM_EVIDENCE_STATE_WITNESS_H_

#include "epsim/witness.h"
#include "incremental/workspace.h"

namespace epsim::internal {

// The question must hold at `epsilon`, without a discount, and not a priori.
epsim::Witness WitnessInStates(Workspace& workspace, const Question& question,
                               const Rational& epsilon);

}  // namespace epsim::internal

#endif  // EPSIM_EVIDENCE_STATE_WITNESS_H_
