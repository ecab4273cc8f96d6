// Explanations and certificates, from what a planner knows.
#ifndef EPSIM_PROOF_EVIDENCE_EVIDENCE_H_
#define EPSIM_PROOF_EVIDENCE_EVIDENCE_H_

#include <optional>
#include <span>

#include "core/refutation/refutation.h"
#include "epsim/certificate.h"
#include "epsim/explanation.h"
#include "proof/evidence/subject.h"

namespace epsim::internal {

// Adds to `refutation` the first of the goals that is unrelated, and returns it. Formulas are
// shifted by `epsilon`, which the tolerance admits. Under a discount the two are the same.
std::optional<Pair> Refute(const Subject& subject, const Tolerance& tolerance,
                           const Rational& epsilon, Refutation& refutation,
                           SplitUse use = SplitUse::kIfLong);

std::optional<Explanation> Explain(const Subject& subject, const Tolerance& tolerance,
                                   const Rational& epsilon);

// An epsilon to stand for "just below `distance`": the next deficit that there can be, or where
// that would be a long fraction, a decimal very close by. The deficits of mixtures have no next
// one.
Rational JustBelow(const Rational& distance, const MassTable& masses, const Rule& rule);

// The claim must be true, and the subject's models without edits.
Certificate Certify(const Subject& subject, Claim claim, SplitUse use = SplitUse::kIfLong);

}  // namespace epsim::internal

#endif  // EPSIM_PROOF_EVIDENCE_EVIDENCE_H_
