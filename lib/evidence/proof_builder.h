// From the failures of pairs to a formula that distinguishes them.
//
// Where s has a choice that t cannot answer, each cut gives one entry: with the
// mass of E as its threshold, "some u in E: for all unrelated v, the formula of
// (u, v)". Where it is t's choice that fails, the formula is the dual.
#ifndef EPSIM_EVIDENCE_PROOF_BUILDER_H_
#define EPSIM_EVIDENCE_PROOF_BUILDER_H_

#include "evidence/refutation.h"
#include "logic/proof.h"
#include "problem/observer.h"

namespace epsim::internal {

// The conclusion holds in pair.s and fails in pair.t. Equal parts are shared.
Proof BuildProof(const Problem& problem, const Observer& observer, const Refutation& refutation,
                 Pair pair);

// A label that only one of the two has, and whether that is the first.
std::pair<std::string, bool> DifferingLabel(const Observer& observer, LabelSetId first,
                                            LabelSetId second);

}  // namespace epsim::internal

#endif  // EPSIM_EVIDENCE_PROOF_BUILDER_H_
