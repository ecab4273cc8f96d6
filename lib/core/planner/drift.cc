#include "core/planner/drift.h"

#include <algorithm>

namespace epsim::internal {

void Drift::BeforeEdit(StateId state) {
  origins_.try_emplace(state, Origin{graph_.choices(state), graph_.label(state)});
}

Rational Drift::Moved(ChoiceId before, ChoiceId after) const {
  std::map<StateId, Rational> changes;
  for (const auto [target, value] : graph_.entries(before))
    changes[target] = changes[target] - masses_.exact(value);
  for (const auto [target, value] : graph_.entries(after))
    changes[target] = changes[target] + masses_.exact(value);
  Rational gained;
  Rational net;
  for (const Rational& change : changes | std::views::values) {
    gained = gained + std::max<Rational>(change, 0);
    net = net + change;
  }
  return net == 0 && graph_.action(before) == graph_.action(after) ? gained : 1;
}

void Drift::AfterEdit(StateId state) {
  Origin& origin = origins_.at(state);
  const IdRange choices = graph_.choices(state);
  if (origin.label != graph_.label(state) || origin.choices.size() != choices.size()) {
    origin.moved = 1;
    return;
  }
  origin.moved = 0;
  for (const std::uint32_t i : Ids(choices.size())) {
    origin.moved = std::max(origin.moved, Moved(origin.choices[i], choices[i]));
  }
  if (origin.moved == 0) origins_.erase(state);
}

Rational Drift::Greatest() const {
  Rational greatest = has_new_states_ ? 1 : 0;
  for (const Origin& origin : origins_ | std::views::values)
    greatest = std::max(greatest, origin.moved);
  return greatest;
}

}  // namespace epsim::internal
