// The parts of a proof. Each throws InvalidProof unless it goes through.
#ifndef EPSIM_PROOF_VERIFY_CHECKS_H_
#define EPSIM_PROOF_VERIFY_CHECKS_H_

#include <span>
#include <utility>
#include <vector>

#include "proof/verify/classes.h"

namespace epsim::internal::checker {

using TwoStates = std::pair<StateId, StateId>;

// What a claim is about.
struct Subject {
  const Classes& classes;
  bool symmetric;
  bool apriori;
  bool combined;
  std::vector<TwoStates> goals;
};

// The listed pairs, with the identity, are an epsilon-relation that holds all goals.
// The flows refer to `masses`, in place of the certificate's own.
void CheckRelation(const CertificateData& data, std::span<const Rational> masses,
                   const Subject& subject, const Rational& epsilon, Context& context);

// Any two states of the trap are related at epsilon, and it holds all goals.
void CheckTrap(std::span<const StateId> trap, const Subject& subject, const Rational& epsilon,
               Context& context);

// One step of the Kantorovich distance raises none of the values, and those of the goals are at
// most the claimed bound. The view must have its rewards as numbers.
void CheckBound(const CertificateData& data, const Subject& subject, Context& context);

enum class Tolerances { kUpToEpsilon, kBelowEpsilon };

// The formula is of the relation's fragment, and distinguishes one of the goals at
// all of these tolerances.
void CheckFormula(const CertificateData& data, const Subject& subject, const Rational& epsilon,
                  Tolerances tolerances, Context& context);

// The block of each state once the splits are made. At all of these tolerances, related states
// that stand for themselves share one.
std::vector<std::uint32_t> BlocksAfter(const Rows& splits, const Subject& subject,
                                       const Rational& epsilon, Tolerances tolerances,
                                       Context& context);

}  // namespace epsim::internal::checker

#endif  // EPSIM_PROOF_VERIFY_CHECKS_H_
