#include "analysis/property/scheduler.h"

#include "core/problem/predecessors.h"

namespace epsim::internal {

ChoiceValues::ChoiceValues(const ModelData& model, const Property& property)
    : model_(model),
      reward_(model, property),
      has_rewards_(property.has_rewards()),
      needs_target_(property.kind == Property::Kind::kRewardUntilTarget && !model.full),
      is_greatest_(property.is_greatest) {
  discounted_.reserve(model.values.size());
  for (const Rational& value : model.values)
    discounted_.push_back((property.discount * value).ToDouble());
}

Scheduler BestScheduler(const ModelData& model, const Property& property, const StateValues& values,
                        Context& context) {
  const Graph& graph = model.graph;
  const ChoiceValues value_of(model, property);
  const std::vector<Role> roles = RolesIn(model, property);
  const Predecessors<Inflow> inflows(graph, graph.states(), context, Inflow::Of);
  const auto may_be_best = [&](StateId state, ChoiceId choice) {
    constexpr double kRoundings = 1e-13;
    if (graph.choices(state).size() == 1) return true;
    return property.is_greatest ? value_of.Of(state, choice, ValueIn(values.upper)) >=
                                      values.lower[state] * (1 - kRoundings)
                                : value_of.Of(state, choice, ValueIn(values.lower)) <=
                                      values.upper[state] * (1 + kRoundings);
  };
  Scheduler best = {std::vector<ChoiceId>(graph.state_count(), kNone), {}};
  for (const StateId state : graph.states()) {
    if (roles[state] == Role::kGoal) best.order.push_back(state);
  }
  for (std::size_t next = 0; next < best.order.size();
       ++next) {  // NOLINT(*-loop-convert): it grows.
    for (const auto [source, choice, value] : inflows[best.order[next]]) {
      if (roles[source] != Role::kOpen || best.choices[source] != kNone ||
          !may_be_best(source, choice))
        continue;
      best.choices[source] = choice;
      best.order.push_back(source);
    }
    context.Poll(8);
  }
  for (const StateId state : graph.states()) {
    if (roles[state] == Role::kGoal || best.choices[state] != kNone) continue;
    best.choices[state] = value_of.Best(state, values.lower);
    best.order.push_back(state);
  }
  return best;
}

}  // namespace epsim::internal
