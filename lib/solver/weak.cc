#include "epsim/weak.h"

#include "core/problem/observation_review.h"
#include "solver/reduced_pair.h"

namespace epsim {

Model ReduceHiddenSteps(const Model& model, const Observation& observation, const Limits& limits) {
  return internal::Guarded([&] {
    internal::Context context(limits);
    Observation weak = observation;
    weak.weak = true;
    internal::ReviewObservation(weak, {&model, 1});
    const internal::WeakScope scope = {
        .states = {}, .is_all = model.initial_distributions().empty(), .is_simulation = false};
    internal::ReducedPair reduced({model}, weak, scope, context);
    reduced.Reduce();
    return reduced.models()[0];
  });
}

std::vector<std::string> HiddenActions(const Model& model, const Observation& observation) {
  return internal::Guarded([&] {
    std::vector<std::string> names = model.ActionNames();
    std::erase_if(names, [&](const std::string& name) {
      const std::string observed = internal::ObservedAction(observation, name);
      return !internal::IsWeak(observation) ||
             (!observed.empty() && observed == internal::RenamedAction(observation, name));
    });
    return names;
  });
}

}  // namespace epsim
