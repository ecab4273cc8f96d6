#include "epsim/logs.h"

#include "analysis/logs/completion.h"
#include "analysis/logs/reward_groups.h"
#include "base/require.h"
#include "core/problem/observation_review.h"

namespace epsim {

Completion Complete(const Model& first, const Model& second, const Observation& observation,
                    const Limits& limits) {
  return internal::Guarded([&] {
    internal::RequireArgument(
        !first.HasDelays() && !second.HasDelays(),
        "a log has no times, so it cannot be completed from a model with delays");
    internal::Context context(limits);
    return internal::Completed(first, second, observation, context);
  });
}

MatchedRewards MatchRewards(std::span<const Model> models, std::span<const std::string> structures,
                            const Rational& tolerance, const Limits& limits) {
  return internal::Guarded([&] {
    internal::RequireArgument(tolerance >= 0, "the tolerance for rewards must not be negative");
    internal::RequireArgument(!structures.empty(), "a tolerance is for observed rewards; name some",
                              Option::kRewards);
    internal::RequireObservable({.rewards = {structures.begin(), structures.end()}}, models);
    internal::Context context(limits);
    return internal::WithRewardsGrouped(models, structures, tolerance, context);
  });
}

}  // namespace epsim
