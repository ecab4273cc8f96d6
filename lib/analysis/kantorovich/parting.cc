#include "analysis/kantorovich/parting.h"

#include <bit>

#include "base/graph/components.h"

namespace epsim::internal::kantorovich {
namespace {

// No chance lies between 0 and this, so underflow loses nothing that counts.
constexpr double kLeastChance = 0x1p-100;
constexpr std::size_t kFreeSweeps = 4;
constexpr std::size_t kLeastBits = 12;

// It outweighs the errors of doubles in a sum of so many products.
double RoundUpFor(std::size_t terms) { return 1 + static_cast<double>(terms + 16) * 0x1p-51; }

// Rounds up to so many binary digits, so that sweeps end.
double Coarse(double chance, std::size_t bits) {
  const std::uint64_t dropped = (std::uint64_t{1} << (53 - bits)) - 1;
  return std::bit_cast<double>((std::bit_cast<std::uint64_t>(chance) + dropped) & ~dropped);
}

}  // namespace

std::vector<double> DoublesOf(std::span<const Rational> values) {
  std::vector<double> doubles(values.size());
  std::ranges::transform(values, doubles.begin(), &Rational::ToDouble);
  return doubles;
}

Parting::Parting(const Graph& graph, std::vector<double> probabilities, const Rational& gamma,
                 Context& context)
    : graph_(graph),
      probabilities_(std::move(probabilities)),
      gamma_(gamma.ToDouble()),
      memory_(context, 3 * sizeof(double) * graph.state_count()) {
  order_.reserve(graph.state_count());
  ends_.reserve(graph.state_count());
  ForEachComponent(
      graph.state_count(), graph.states(), [](StateId) { return true; },
      [&](StateId state) { return graph.entries_of_state(state); }, &Entry::target, context,
      [&](std::span<StateId> members) {
        for (const StateId state : members | std::views::reverse) order_.push_back(state);
        ends_.push_back(static_cast<std::uint32_t>(order_.size()));
      });
}

double Parting::Step(StateId state, std::span<const double> chances) const {
  double worst = 0;
  double greatest = 0;  // No mean exceeds it.
  for (const ChoiceId choice : graph_.choices(state)) {
    double sum = 0;
    for (const auto [target, value] : graph_.entries(choice)) {
      sum += probabilities_[value] * chances[target];
      greatest = std::max(greatest, chances[target]);
    }
    worst = std::max(worst, sum);
  }
  return std::min(greatest,
                  std::max(kLeastChance, gamma_ * worst * RoundUpFor(graph_.Width(state))));
}

// The chances rise from 0, and are bounds once a sweep raises none.
double Parting::ChanceOf(const std::map<StateId, double>& leaks, std::span<const StateId> starts,
                         Effort effort, Context& context) const {
  std::vector<double> chances(graph_.state_count());
  std::vector<bool> is_leaky(graph_.state_count());
  for (const auto& [state, leak] : leaks) is_leaky[state] = true;
  const auto raise = [&](StateId state, std::size_t sweep) {
    double chance = Step(state, chances);
    if (is_leaky[state]) chance = std::min(1., (chance + leaks.at(state)) * RoundUpFor(2));
    if (chance <= chances[state]) return false;
    const std::size_t bits = std::max(kLeastBits + sweep, effort.bits) - sweep;
    chances[state] = sweep == 0 ? chance : Coarse(chance, bits);
    return true;
  };
  // The components before the first leak lead to none.
  const auto leaky = std::ranges::find_if(order_, [&](StateId state) { return is_leaky[state]; });
  for (auto end = std::ranges::upper_bound(ends_, leaky - order_.begin()); end != ends_.end();
       ++end) {
    const std::uint32_t first = end == ends_.begin() ? 0 : end[-1];
    const auto members = std::span(order_).subspan(first, *end - first);
    bool has_risen = true;
    for (std::size_t sweep = 0; has_risen && (sweep < kFreeSweeps || effort.pool > 0); ++sweep) {
      has_risen = false;
      for (const StateId state : members) has_risen |= raise(state, sweep);
      context.Poll(members.size());
      if (sweep >= kFreeSweeps) effort.pool -= std::min(effort.pool, members.size());
    }
    if (!has_risen) continue;
    for (const StateId state : members) chances[state] = 1;
  }
  double greatest = 0;
  for (const StateId state : starts) greatest = std::max(greatest, chances[state]);
  return greatest;
}

}  // namespace epsim::internal::kantorovich
