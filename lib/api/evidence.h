// Explanations and certificates, from what a workspace knows.
#ifndef EPSIM_API_EVIDENCE_H_
#define EPSIM_API_EVIDENCE_H_

#include <optional>
#include <span>

#include "api/workspace.h"
#include "refine/refutation.h"

namespace epsim::internal {

// Adds to `refutation` the first of `goals` that is unrelated, and returns it.
std::optional<Pair> Refute(Workspace& workspace, const Question& question, const Rational& epsilon,
                           std::span<const Pair> goals, Refutation& refutation);

std::optional<Explanation> Explain(Workspace& workspace, const Question& question,
                                   const Rational& epsilon);

// The claim must be true, and `models` those of the workspace, without edits.
Certificate Certify(Workspace& workspace, std::span<const Model> models, Claim claim);

}  // namespace epsim::internal

#endif  // EPSIM_API_EVIDENCE_H_
