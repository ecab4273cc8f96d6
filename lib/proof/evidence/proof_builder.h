// From the failures of pairs to a formula that distinguishes them.
//
// Where s has a choice that t cannot answer, each cut gives one entry: with the
// mass of E as its threshold, "some u in E: for all unrelated v, the formula of
// (u, v)". Where it is t's choice that fails, the formula is the dual. Cuts with weights
// give the terms of one weighted sum instead.
#ifndef EPSIM_PROOF_EVIDENCE_PROOF_BUILDER_H_
#define EPSIM_PROOF_EVIDENCE_PROOF_BUILDER_H_

#include "core/refutation/refutation.h"
#include "proof/evidence/proof_table.h"

namespace epsim::internal {

// Only a certificate lists states, and only there may a node stand for a block of the splits.
enum class Purpose { kFormula, kCertificate };

// The conclusion holds in pair.s and fails in pair.t. Equal parts are shared.
Proof BuildProof(const Problem& problem, const Observer& observer, const Refutation& refutation,
                 Pair pair, Purpose purpose);

}  // namespace epsim::internal

#endif  // EPSIM_PROOF_EVIDENCE_PROOF_BUILDER_H_
