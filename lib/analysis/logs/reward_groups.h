// MatchRewards, of epsim/logs.h.
#ifndef EPSIM_ANALYSIS_LOGS_REWARD_GROUPS_H_
#define EPSIM_ANALYSIS_LOGS_REWARD_GROUPS_H_

#include "base/context.h"
#include "epsim/logs.h"

namespace epsim::internal {

MatchedRewards WithRewardsGrouped(std::span<const Model> models,
                                  std::span<const std::string> structures,
                                  const Rational& tolerance, Context& context);

}  // namespace epsim::internal

#endif  // EPSIM_ANALYSIS_LOGS_REWARD_GROUPS_H_
