// The rule that a question asks for.
#ifndef EPSIM_CORE_STEP_RULES_H_
#define EPSIM_CORE_STEP_RULES_H_

#include "core/step/apriori.h"
#include "core/step/combined.h"

namespace epsim::internal {

inline TestKind TestKindOf(const Question& question) {
  const Relation relation = question.relation;
  if (relation == Relation::kAprioriSimulation || relation == Relation::kAprioriBisimulation)
    return {relation == Relation::kAprioriBisimulation, &kAprioriRule};
  return {relation == Relation::kBisimulation, question.combined ? &kCombinedRule : &kStrongRule};
}

}  // namespace epsim::internal

#endif  // EPSIM_CORE_STEP_RULES_H_
