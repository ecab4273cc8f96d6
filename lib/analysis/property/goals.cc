#include "analysis/property/goals.h"

namespace epsim::internal {

std::vector<Role> RolesIn(const ModelData& model, const Property& property) {
  std::vector<Role> of_set;
  for (const std::vector<std::uint32_t>& set : model.label_sets) {
    std::vector<std::string> labels;
    labels.reserve(set.size());
    for (const std::uint32_t id : set) labels.push_back(model.labels[id]);
    const Role before_target = property.safe.HoldsFor(labels) ? Role::kOpen : Role::kEnd;
    of_set.push_back(property.target.HoldsFor(labels) ? Role::kGoal : before_target);
  }
  std::vector<Role> roles;
  roles.reserve(model.graph.state_count());
  for (const StateId state : model.graph.states())
    roles.push_back(of_set[model.graph.label(state)]);
  return roles;
}

StepRewards::StepRewards(const ModelData& model, const Property& property) : model_(&model) {
  for (const RewardStructure& structure : model.rewards) {
    if (property.has_rewards() && structure.name == property.reward) structure_ = &structure;
  }
}

Rational MassOf(const ModelData& model, ChoiceId choice) {
  if (model.full) return 1;
  Rational mass;
  for (const Entry entry : model.graph.entries(choice)) mass = mass + model.values[entry.value];
  return mass;
}

}  // namespace epsim::internal
