// Hidden steps, for comparing an implementation with its specification. docs/hidden-steps.md has
// the definitions.
//
//   Solver(protocol, specification, {.observation = {.hide = {"retry"}}}).Distance();
//
// Under Observation::weak, each model is reduced on its own, and the usual question is then asked
// of the reduced models. Answers name the caller's states, but no choices. After an edit a solver
// reduces afresh. Distributions must be full; rewards, MissingAction::kZero, discounts, the
// a-priori relations and FindWitness are refused.
//
// Distance may give bounds that are Method::delta apart, if no state has two choices and exact
// numbers would grow long. Algorithm::kExact and all other questions are exact.
#ifndef EPSIM_WEAK_H_
#define EPSIM_WEAK_H_

#include <string>
#include <vector>

#include "epsim/limits.h"
#include "epsim/model.h"
#include "epsim/observation.h"

namespace epsim {

// What is reachable of the reduced model, or all of it if there is no initial state. The strong
// bisimulation distance of two such models is the weak one. It takes the observation to be weak.
Model ReduceHiddenSteps(const Model& model, const Observation& observation = {},
                        const Limits& limits = {});

// The model's actions that the observation hides, wholly or in part. Sorted.
std::vector<std::string> HiddenActions(const Model& model, const Observation& observation);

}  // namespace epsim

#endif  // EPSIM_WEAK_H_
