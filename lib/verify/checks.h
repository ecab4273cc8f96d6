// The two halves of a proof. Each throws InvalidProof unless it goes through.
#ifndef EPSIM_VERIFY_CHECKS_H_
#define EPSIM_VERIFY_CHECKS_H_

#include <span>

#include "model/problem.h"
#include "verify/classes.h"

namespace epsim::internal {

// The listed pairs, with the identity, are an epsilon-relation that holds `goals`.
void CheckRelation(const CertificateData& data, const Classes& classes, TestKind kind,
                   const Rational& epsilon, std::span<const Pair> goals, Context& context);

// The formula is of the relation's fragment, and distinguishes one of `goals` at epsilon.
void CheckFormula(const Proof& proof, const Classes& classes, TestKind kind,
                  const Rational& epsilon, std::span<const Pair> goals);

}  // namespace epsim::internal

#endif  // EPSIM_VERIFY_CHECKS_H_
