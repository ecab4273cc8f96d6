// The a-priori test: is there one set E of targets of mu with
//
//   mu(E) > nu(R(E)) + epsilon   for every answer nu?
//
// That is NP-complete (docs/apriori.md), and decided by branch and bound.
#ifndef EPSIM_CORE_STEP_APRIORI_H_
#define EPSIM_CORE_STEP_APRIORI_H_

#include <memory>

#include "core/step/joint_rule.h"

namespace epsim::internal {

std::unique_ptr<JointRule> MakeAprioriRule(const Problem& problem, Pulse& pulse, Statistics&);

inline constexpr Rule kAprioriRule = {
    .make_joint_rule = MakeAprioriRule,
    .has_distance = false,
    .filters = {.envelope_of_chains = true, .kernel = Filters::Kernel::kPassesOnly}};

}  // namespace epsim::internal

#endif  // EPSIM_CORE_STEP_APRIORI_H_
