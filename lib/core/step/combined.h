// The test with combined transitions: an answer may be any mixture of the choices with one action.
// The deficit of mu is then the value of a matrix game,
//
//   least over mixtures lambda of  max over sets E of  mu(E) - sum of lambda_j nu_j(R(E)).
//
// It is solved over a few sets. A maximum flow to the best mixture then either confirms it, or its
// minimum cut is the next set.
#ifndef EPSIM_CORE_STEP_COMBINED_H_
#define EPSIM_CORE_STEP_COMBINED_H_

#include <memory>

#include "core/step/joint_rule.h"

namespace epsim::internal {

std::unique_ptr<JointRule> MakeCombinedRule(const Problem& problem, Pulse& pulse,
                                            Statistics& counters);

inline constexpr Rule kCombinedRule = {.make_joint_rule = MakeCombinedRule,
                                       .filters = {.envelope = Filters::Envelope::kOfHulls,
                                                   .envelope_of_chains = true,
                                                   .kernel = Filters::Kernel::kPassesOnly,
                                                   .attractors = true,
                                                   .traps = true}};

// Whether some state has several choices with one action. If none has, there is nothing to combine.
bool CanMix(const Graph& graph, StateId state);

}  // namespace epsim::internal

#endif  // EPSIM_CORE_STEP_COMBINED_H_
