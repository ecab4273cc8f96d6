// Whether an Observation fits its models, and what a user should be told about it.
#ifndef EPSIM_CORE_PROBLEM_OBSERVATION_REVIEW_H_
#define EPSIM_CORE_PROBLEM_OBSERVATION_REVIEW_H_

#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "epsim/model.h"
#include "epsim/observation.h"

namespace epsim::internal {

// Throws Error for a name that is observed like the value of a reward.
void RequireUnambiguousLabel(const Observation& observation, std::string_view label);
// For an edit. It also refuses a choice of a kind that the observation has no meaning for.
void RequireObservableChoice(const Observation& observation, const Choice& choice);

// Throws Error for what has no meaning with hidden steps.
void RequireFitForHiding(const Observation& observation, std::span<const Model> models);

// Throws Error if the models have such a name, or lack an observed label or reward.
// A renamed action may be absent: a model forgets an action with its last choice.
void RequireObservable(const Observation& observation, std::span<const Model> models);

void WarnOfIgnoredRewards(const Observation& observation, std::span<const Model> models,
                          std::vector<std::string>& warnings);

// How observed rewards count: the Kantorovich distance takes their difference.
enum class RewardUse { kMustBeEqual, kByDifference };

// For a comparison as a user sets it up. Throws Error as RequireObservable does, and
// for a renamed action that no model has. Returns the warnings. In cuts, an unknown name is only
// one of those.
std::vector<std::string> ReviewObservation(const Observation& observation,
                                           std::span<const Model> models,
                                           RewardUse use = RewardUse::kMustBeEqual);

}  // namespace epsim::internal

#endif  // EPSIM_CORE_PROBLEM_OBSERVATION_REVIEW_H_
