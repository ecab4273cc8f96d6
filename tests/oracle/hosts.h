// Hosts of models on demand.
#ifndef EPSIM_TESTS_ORACLE_HOSTS_H_
#define EPSIM_TESTS_ORACLE_HOSTS_H_

#include <memory>
#include <set>
#include <stdexcept>

#include "epsim/epsim.h"

namespace epsim::test {

// A host's number for a state of a Model, and back. The order is reversed, and there are gaps.
inline StateId Scattered(StateId state) { return 4'000'000'000U - 7 * state; }
inline StateId Gathered(StateId number) { return (4'000'000'000U - number) / 7; }

inline Distribution Scattered(Distribution distribution) {
  for (Transition& step : distribution) step.target = Scattered(step.target);
  return distribution;
}

// It fails if it is asked twice for a state.
inline OnDemand HostOf(const Model& model, const OnDemandOptions& options = {}) {
  std::vector<Distribution> initial;
  for (const Distribution& each : model.initial_distributions()) initial.push_back(Scattered(each));
  const auto explore = [model, asked = std::make_shared<std::set<StateId>>()](StateId number) {
    if (!asked->insert(number).second) throw std::logic_error("asked twice");
    const StateId state = Gathered(number);
    StateDescription description = {model.Labels(state), model.Choices(state),
                                    model.StateRewards(state)};
    for (Choice& choice : description.choices) choice.distribution = Scattered(choice.distribution);
    return description;
  };
  return {initial, explore, options};
}

// A walk on the numbers up to `last`, whose steps up have the probability up(state).
template <class Up>
OnDemand WalkOf(Up up, StateId last = UINT32_MAX - 1) {
  return {0, [=](StateId n) -> StateDescription {
            const Choice step = {"step",
                                 {{std::min(n + 1, last), up(n)}, {n == 0 ? 0 : n - 1, 1 - up(n)}}};
            if (n == 0) return {{"zero"}, {step}};
            return {{}, {step}};
          }};
}
inline OnDemand WalkAt(const Rational& up, StateId last = UINT32_MAX - 1) {
  return WalkOf([up](StateId) { return up; }, last);
}

}  // namespace epsim::test

#endif  // EPSIM_TESTS_ORACLE_HOSTS_H_
