#include "model/drift.h"

#include <algorithm>

namespace epsim::internal {

void Drift::BeforeEdit(StateId state) {
  origins_.try_emplace(state, Origin{graph_.choices(state), graph_.label(state)});
}

Integer Drift::Moved(ChoiceId before, ChoiceId after) const {
  std::map<StateId, Integer> changes;
  for (const auto [target, value] : graph_.entries(before)) changes[target] -= masses_[value];
  for (const auto [target, value] : graph_.entries(after)) changes[target] += masses_[value];
  Integer gained;
  Integer net;
  for (const Integer& change : changes | std::views::values) {
    gained += std::max<Integer>(change, 0);
    net += change;
  }
  return net == 0 && graph_.action(before) == graph_.action(after) ? gained : masses_.one();
}

void Drift::AfterEdit(StateId state) {
  Origin& origin = origins_.at(state);
  const IdRange choices = graph_.choices(state);
  if (origin.label != graph_.label(state) || origin.choices.size() != choices.size()) {
    origin.moved = masses_.one();
    return;
  }
  origin.moved = 0;
  for (const std::uint32_t i : Ids(choices.size())) {
    origin.moved = std::max(origin.moved, Moved(origin.choices[i], choices[i]));
  }
  if (origin.moved == 0) origins_.erase(state);
}

Integer Drift::Greatest() const {
  Integer greatest = has_new_states_ ? masses_.one() : 0;
  for (const Origin& origin : origins_ | std::views::values)
    greatest = std::max(greatest, origin.moved);
  return greatest;
}

}  // namespace epsim::internal
