#include "analysis/kantorovich/parting.h"

#include <bit>

#include "base/graph/components.h"

namespace epsim::internal::kantorovich {
namespace {

// No chance lies between 0 and this, so underflow loses nothing that counts.
constexpr double kLeastChance = 0x1p-100;
constexpr std::size_t kFreeSweeps = 4;
constexpr std::size_t kMostFallingSweeps = 96;
// After this share of a time limit, a loose bound is better than the risk of none.
constexpr double kShareOfTime = 0.6;
constexpr std::size_t kLeastStatesOfSlowCycle = 4096;

// It outweighs the errors of doubles in a sum of so many products.
double RoundUpFor(std::size_t terms) { return 1 + static_cast<double>(terms + 16) * 0x1p-51; }

// Rounds up to 12 binary digits, so that sweeps soon end.
double Coarse(double chance) {
  constexpr std::uint64_t kDropped = (std::uint64_t{1} << 41U) - 1;
  return std::bit_cast<double>((std::bit_cast<std::uint64_t>(chance) + kDropped) & ~kDropped);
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
      horizon_((1 - gamma).ToDouble() < 0x1p-50 ? 0 : 1 / (1 - gamma).ToDouble()),
      memory_(context, 3 * sizeof(double) * graph.state_count()) {
  order_.reserve(graph.state_count());
  ends_.reserve(graph.state_count());
  ForEachComponent(
      graph.state_count(), graph.states(), [](StateId) { return true; },
      [&](StateId state) { return graph.entries_of_state(state); }, &Entry::target, context,
      [&](std::span<StateId> members) {
        // Files list states breadth first, so this follows the flow of values, and that of memory.
        std::ranges::sort(members, std::greater());
        order_.insert(order_.end(), members.begin(), members.end());
        ends_.push_back(static_cast<std::uint32_t>(order_.size()));
      });
}

class Parting::Sweeper {
 public:
  Sweeper(const Parting& parting, const std::map<StateId, double>& leaks, Effort effort,
          Context& context)
      : chances(parting.graph_.state_count()),
        is_leaky(chances.size()),
        parting_(parting),
        leaks_(leaks),
        effort_(effort),
        context_(context) {
    for (const auto& [state, leak] : leaks) is_leaky[state] = true;
  }

  void Settle(std::span<const StateId> members) {
    context_.Poll();
    if (members.size() == 1 && std::ranges::count(parting_.graph_.entries_of_state(members[0]),
                                                  members[0], &Entry::target) == 0) {
      chances[members[0]] = Step(members[0]);
      return;
    }
    if (!Rise(members)) StartHigh(members);
    // A step from bounds gives a bound.
    double fall = 1;
    for (std::size_t sweep = 0; sweep < kMostFallingSweeps && fall > effort_.least_fall; ++sweep) {
      fall = 0;
      for (const StateId state : members) {
        const double next = std::min(chances[state], Step(state));
        fall = std::max(fall, std::exchange(chances[state], next) - next);
      }
      context_.Poll(members.size());
      if (IsLateFor(members)) break;
    }
  }

  std::vector<double> chances;
  std::vector<bool> is_leaky;

 private:
  // A run can leave the cycle, or leak, once in each of its discounted steps.
  void StartHigh(std::span<const StateId> members) {
    for (const StateId state : members) chances[state] = 0;
    double once = 0;
    for (const StateId state : members) once = std::max(once, Step(state));
    const double high =
        parting_.horizon_ == 0 ? 1 : std::min(1., once * parting_.horizon_ * RoundUpFor(2));
    for (const StateId state : members) chances[state] = high;
  }

  bool IsLateFor(std::span<const StateId> members) const {
    const auto time = context_.limits().time;
    return effort_.minds_clock && members.size() >= kLeastStatesOfSlowCycle && time &&
           context_.elapsed() > kShareOfTime * *time;
  }

  // The chances are bounds once a sweep raises none. Returns whether it came to that.
  bool Rise(std::span<const StateId> members) {
    for (std::size_t sweep = 0; sweep < kFreeSweeps || (effort_.pool > 0 && !IsLateFor(members));
         ++sweep) {
      bool has_risen = false;
      for (const StateId state : members) {
        const double next = Step(state);
        if (next <= chances[state]) continue;
        chances[state] = Coarse(next);
        has_risen = true;
      }
      context_.Poll(members.size());
      if (!has_risen) return true;
      if (sweep >= kFreeSweeps) effort_.pool -= std::min(effort_.pool, members.size());
    }
    return false;
  }

  double Step(StateId state) const {
    const Graph& graph = parting_.graph_;
    double worst = 0;
    double greatest = 0;  // No mean exceeds it.
    for (const ChoiceId choice : graph.choices(state)) {
      double sum = 0;
      for (const auto [target, value] : graph.entries(choice)) {
        sum += parting_.probabilities_[value] * chances[target];
        greatest = std::max(greatest, chances[target]);
      }
      worst = std::max(worst, sum);
    }
    const double later = std::min(
        greatest, std::max(kLeastChance, parting_.gamma_ * worst * RoundUpFor(graph.Width(state))));
    return is_leaky[state] ? std::min(1., (later + leaks_.at(state)) * RoundUpFor(2)) : later;
  }

  const Parting& parting_;
  const std::map<StateId, double>& leaks_;
  Effort effort_;
  Context& context_;
};

double Parting::ChanceOf(const std::map<StateId, double>& leaks, std::span<const StateId> starts,
                         Effort effort, Context& context) const {
  Sweeper sweeper(*this, leaks, effort, context);
  // The components before the first leak lead to none.
  const auto leaky =
      std::ranges::find_if(order_, [&](StateId state) { return sweeper.is_leaky[state]; });
  for (auto end = std::ranges::upper_bound(ends_, leaky - order_.begin()); end != ends_.end();
       ++end) {
    const std::uint32_t first = end == ends_.begin() ? 0 : end[-1];
    sweeper.Settle(std::span(order_).subspan(first, *end - first));
  }
  double greatest = 0;
  for (const StateId state : starts) greatest = std::max(greatest, sweeper.chances[state]);
  return greatest;
}

}  // namespace epsim::internal::kantorovich
