#include "solver/exploration_order.h"

#include <cmath>

namespace epsim::internal {
namespace {

constexpr double kCostOfHalving = 4;
// Every step costs something and none too much, so every state has its turn.
constexpr double kGreatestCostOfStep = 256;

}  // namespace

ExplorationOrder::ExplorationOrder(const EditLog& log, const AskedPairs& pairs,
                                   std::optional<double> gamma, Context& context)
    : log_(log),
      gamma_(gamma),
      context_(context),
      are_sides_one_(log.host(Side::kLeft) == log.host(Side::kRight) && !log.HasEditedStates()) {
  if (pairs[0]) {
    for (const std::optional<StatePair>& states : pairs) {
      AddRoot(states.value().first);
      AddRoot(states.value().second);
    }
    return;
  }
  for (const Side side : log.sides()) {
    for (const Distribution& initial : log.initial(side)) {
      for (const Transition& step : initial) AddRoot({side, step.target});
    }
  }
}

void ExplorationOrder::AddRoot(State numbered) {
  Exploration* const host = log_.host(numbered.side);
  if (host == nullptr) return;
  for (const Side side : log_.sides()) {
    if (side == numbered.side || are_sides_one_)
      Offer(roots_.emplace_back(State{side, host->IdOf(numbered.id)}), 0);
  }
}

void ExplorationOrder::Offer(State state, std::uint64_t cost) {
  std::vector<std::uint64_t>& costs = costs_[IndexOf(state.side)];
  if (costs.size() <= state.id) costs.resize(std::size_t{state.id} * 3 / 2 + 16, UINT64_MAX);
  if (cost >= costs[state.id]) return;
  queue_[cost].push_back(state);
  costs[state.id] = cost;
}

std::uint64_t ExplorationOrder::CostOfStep(const Rational& probability) const {
  if (!gamma_) return 1;
  const double cost = 1 - kCostOfHalving * std::log2(*gamma_ * probability.ToDouble());
  return static_cast<std::uint64_t>(std::min(cost, kGreatestCostOfStep));
}

std::size_t ExplorationOrder::Advance() {
  const std::uint64_t cost = next_cost();
  const State state = queue_.begin()->second.front();
  if (log_.host(state.side)->Explore(state.id)) ++context_.statistics().explored_states;
  std::size_t targets = 0;
  ForEachTarget(state, [&](StateId target, const Rational& probability) {
    Offer({state.side, target}, cost + CostOfStep(probability));
    ++targets;
  });
  order_.push_back(state);
  const auto is_outdone = [&](State next) {
    return costs_[IndexOf(next.side)][next.id] < next_cost();
  };
  do {
    queue_.begin()->second.pop_front();
    if (queue_.begin()->second.empty()) queue_.erase(queue_.begin());
  } while (!is_complete() && is_outdone(queue_.begin()->second.front()));
  if (is_complete() || next_cost() > cost) ends_of_layers_.push_back(order_.size());
  return targets;
}

std::optional<std::size_t> ExplorationOrder::EndOfLayer(std::size_t count) const {
  if (ends_of_layers_.empty() || ends_of_layers_.back() < count) return std::nullopt;
  return *std::ranges::lower_bound(ends_of_layers_, count);
}

std::size_t ExplorationOrder::LayersWithin(std::size_t count) const {
  return static_cast<std::size_t>(std::ranges::upper_bound(ends_of_layers_, count) -
                                  ends_of_layers_.begin());
}

std::size_t ExplorationOrder::Bytes() const {
  std::size_t bytes = 2 * BytesOf(order_, ends_of_layers_, costs_[0], costs_[1]);
  for (const Side side : log_.sides())
    bytes += log_.host(side) != nullptr ? log_.host(side)->Bytes() : 0;
  return bytes;
}

}  // namespace epsim::internal
