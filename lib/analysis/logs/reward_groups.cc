#include "analysis/logs/reward_groups.h"

#include <algorithm>
#include <map>

#include "model/model_data.h"

namespace epsim::internal {
namespace {

// Returns the widest group's range.
Rational GroupValues(std::span<std::vector<Rational>* const> columns, const Rational& tolerance,
                     Context& context) {
  std::map<Rational, Rational> least_of;
  for (const std::vector<Rational>* const column : columns) {
    for (const Rational& value : *column) {
      least_of.try_emplace(value, value);
      context.Poll(16);
    }
  }
  Rational spread;
  for (auto each = least_of.begin(); each != least_of.end(); ++each) {
    if (each != least_of.begin() && each->first - std::prev(each)->first <= tolerance)
      each->second = std::prev(each)->second;
    spread = std::max(spread, each->first - each->second);
  }
  for (std::vector<Rational>* const column : columns) {
    for (Rational& value : *column) value = least_of[value];
  }
  return spread;
}

}  // namespace

MatchedRewards WithRewardsGrouped(std::span<const Model> models,
                                  std::span<const std::string> structures,
                                  const Rational& tolerance, Context& context) {
  std::vector<ModelData> copies;
  copies.reserve(models.size());
  for (const Model& model : models) copies.push_back(DataOf(model));
  MatchedRewards matched;
  for (const std::string& name : structures) {
    std::vector<std::vector<Rational>*> of_states;
    std::vector<std::vector<Rational>*> of_choices;
    for (ModelData& data : copies) {
      // What is absent is 0, which may belong to a group.
      auto own = std::ranges::find(data.rewards, name, &RewardStructure::name);
      if (own == data.rewards.end()) own = data.rewards.insert(own, {name});
      of_states.emplace_back(&own->of_state)->resize(data.graph.state_count());
      of_choices.emplace_back(&own->of_choice)->resize(data.graph.choice_count());
    }
    matched.spread = std::max({matched.spread, GroupValues(of_states, tolerance, context),
                               GroupValues(of_choices, tolerance, context)});
  }
  for (ModelData& data : copies) matched.models.push_back(ModelAccess::Wrap(std::move(data)));
  return matched;
}

}  // namespace epsim::internal
