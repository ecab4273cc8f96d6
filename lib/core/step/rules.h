// The rule that a question asks for.
#ifndef EPSIM_CORE_STEP_RULES_H_
#define EPSIM_CORE_STEP_RULES_H_

#include "core/step/apriori.h"
#include "core/step/combined.h"
#include "core/step/delays.h"

namespace epsim::internal {

inline bool HasDistance(Relation relation) {
  return relation != Relation::kAprioriSimulation && relation != Relation::kAprioriBisimulation;
}

inline TestKind TestKindOf(const Question& question, const MassTable& masses) {
  const Relation relation = question.relation;
  const bool symmetric =
      relation == Relation::kBisimulation || relation == Relation::kAprioriBisimulation;
  const bool thins = masses.rates().any_differ();
  if (!HasDistance(relation)) return {symmetric, thins ? &kThinning<kAprioriRule> : &kAprioriRule};
  if (question.combined) return {symmetric, thins ? &kThinning<kCombinedRule> : &kCombinedRule};
  return {symmetric, thins ? &kThinning<kStrongRule> : &kStrongRule};
}

}  // namespace epsim::internal

#endif  // EPSIM_CORE_STEP_RULES_H_
