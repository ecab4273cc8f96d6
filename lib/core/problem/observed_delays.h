// What an Observation does to the delays of its models, before anything else sees them.
#ifndef EPSIM_CORE_PROBLEM_OBSERVED_DELAYS_H_
#define EPSIM_CORE_PROBLEM_OBSERVED_DELAYS_H_

#include <span>
#include <vector>

#include "epsim/observation.h"
#include "model/content.h"

namespace epsim::internal {

// Whether the state has a delay, and loses it to a choice that is observed as unnamed.
bool LosesItsDelay(const Observation& observation, const StateDescription& content);

// Uniformized, or without the delays that are lost so. Other choices keep their numbers.
std::vector<Model> WithObservedDelays(std::span<const Model> models, const Observation& observation,
                                      Context& context);

}  // namespace epsim::internal

#endif  // EPSIM_CORE_PROBLEM_OBSERVED_DELAYS_H_
