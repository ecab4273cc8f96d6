// Explanations and certificates, from what a workspace knows.
#ifndef EPSIM_PROOF_EVIDENCE_EVIDENCE_H_
#define EPSIM_PROOF_EVIDENCE_EVIDENCE_H_

#include <optional>
#include <span>

#include "core/refutation/refutation.h"
#include "solver/workspace.h"

namespace epsim::internal {

// Adds to `refutation` the first of `goals` that is unrelated, and returns it. Formulas are shifted
// by `epsilon`, which the tolerance admits. Under a discount the two are the same.
std::optional<Pair> Refute(Workspace& workspace, const Question& question,
                           const Tolerance& tolerance, const Rational& epsilon,
                           std::span<const Pair> goals, Refutation& refutation,
                           SplitUse use = SplitUse::kIfLong);

std::optional<Explanation> Explain(Workspace& workspace, const Question& question,
                                   const Tolerance& tolerance, const Rational& epsilon);

// An epsilon to stand for "just below `distance`": the next deficit that there can be, or where
// that would be a long fraction, a decimal very close by. The deficits of mixtures have no next
// one.
Rational JustBelow(const Rational& distance, const MassTable& masses, bool combined = false);

// The claim must be true, and `models` those of the workspace, without edits.
Certificate Certify(Workspace& workspace, std::span<const Model> models, Claim claim,
                    SplitUse use = SplitUse::kIfLong);

}  // namespace epsim::internal

#endif  // EPSIM_PROOF_EVIDENCE_EVIDENCE_H_
