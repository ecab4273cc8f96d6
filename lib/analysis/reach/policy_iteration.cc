#include "analysis/reach/policy_iteration.h"

#include <cmath>

#include "base/graph/elimination.h"

namespace epsim::internal::reach {

PolicyIteration::PolicyIteration(ValueTable& table, std::vector<MoveId> policy, Context& context)
    : game_(table.game),
      table_(table),
      context_(context),
      policy_(std::move(policy)),
      place_(game_.node_count(), kNone) {}

bool PolicyIteration::Solve(std::span<const NodeId> component, double drift, std::int64_t budget) {
  for (const NodeId node : component_) place_[node] = kNone;
  component_ = component;
  for (const std::uint32_t i : Ids(component.size())) place_[component[i]] = i;
  while (Evaluate(drift, budget)) {
    // Seekers improve only on the best answer to their moves, or the policies could cycle.
    if (!Improve(/*seekers=*/false, drift) && !Improve(/*seekers=*/true, drift)) return true;
  }
  return false;
}

bool PolicyIteration::Evaluate(double drift, std::int64_t& budget) {
  std::vector<Equation<double>> equations(component_.size());
  for (const NodeId node : component_) {
    Equation<double>& equation = equations[place_[node]];
    equation.loss = game_.leak(policy_[node]) - drift / (1 + drift);
    for (const auto [target, probability] : game_.edges(policy_[node])) {
      if (place_[target] != kNone) {
        equation.terms.push_back({place_[target], probability});
      } else {
        equation.loss += probability;
        equation.gain += probability * table_.values[target];
      }
    }
    budget -= std::ssize(game_.edges_of_node(node));
  }
  const auto solution = SolveByElimination(std::move(equations), budget, context_);
  if (!solution ||
      !std::ranges::all_of(solution->values, [](double x) { return std::isfinite(x); }))
    return false;
  for (const NodeId node : component_) table_.values[node] = solution->values[place_[node]];
  return true;
}

bool PolicyIteration::Improve(bool seekers, double drift) {
  // Less could be noise, and more would use up the room that the drift makes.
  const double gain = 1 + std::abs(drift) / 4;
  std::vector<MoveId> before;
  before.reserve(component_.size());
  for (const NodeId node : component_) {
    before.push_back(policy_[node]);
    if (game_.seeks(node, table_.aims) != seekers || game_.moves(node).size() == 1) continue;
    double best = table_.Expected(policy_[node]);
    for (const MoveId move : game_.moves(node)) {
      const double value = table_.Expected(move);
      if (std::max(value, best) < ValueTable::kTiny) continue;
      if (seekers ? value > best * gain : value * gain < best) {
        best = value;
        policy_[node] = move;
      }
    }
  }
  if (drift > 0) UndoTraps(before);
  return !std::ranges::equal(component_, before, {}, [&](NodeId node) { return policy_[node]; });
}

// An upward drift makes it seem to pay never to leave the component.
void PolicyIteration::UndoTraps(std::span<const MoveId> before) {
  std::vector<bool> can_leave(component_.size());
  std::vector<NodeId> pending;
  const auto mark = [&](NodeId node) {
    if (!can_leave[place_[node]]) pending.push_back(node);
    can_leave[place_[node]] = true;
  };
  const auto leaves = [&](Game::Edge edge) { return place_[edge.target] == kNone; };
  for (const NodeId node : component_) {
    const MoveId move = policy_[node];
    if (game_.leak(move) != 0 || std::ranges::any_of(game_.edges(move), leaves)) mark(node);
  }
  while (!pending.empty()) {
    const NodeId node = pending.back();
    pending.pop_back();
    for (const MoveId move : game_.moves_into(node)) {
      const NodeId source = game_.owner(move);
      if (place_[source] != kNone && policy_[source] == move) mark(source);
    }
  }
  for (const std::uint32_t i : Ids(component_.size())) {
    if (!can_leave[i]) policy_[component_[i]] = before[i];
  }
}

}  // namespace epsim::internal::reach
