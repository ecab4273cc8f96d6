#include "core/align/profiles.h"

#include <algorithm>
#include <cmath>
#include <limits>

#include "base/graph/postorder.h"
#include "base/mix.h"

namespace epsim::internal {
namespace {

constexpr int kNearSteps = 16;
constexpr double kFar = std::numeric_limits<double>::max();

using Weights = std::array<double, 2>;

// From 0 to 1.
Weights WeightsOf(std::uint64_t colour) {
  const std::uint64_t bits = Mix(colour);
  return {static_cast<double>(bits >> 32U) * 0x1p-32,
          static_cast<double>(bits & UINT32_MAX) * 0x1p-32};
}

class Profiler {
 public:
  Profiler(const Problem& problem, std::span<const std::uint32_t> colours)
      : graph_(problem.graph), context_(problem.context), colours_(colours) {
    for (const ValueId id : Ids(problem.masses.size())) {
      masses_.push_back(static_cast<double>(problem.masses[id]) /
                        static_cast<double>(problem.masses.one()));
    }
    for (const ChoiceId choice : Ids(graph_.choice_count())) {
      while (actions_.size() <= graph_.action(choice))
        actions_.push_back(WeightsOf(~std::uint64_t{actions_.size()}));
    }
  }

  std::vector<Weights> Near(double decay) const {
    std::vector<Weights> later(graph_.state_count());
    std::vector<Weights> now(graph_.state_count());
    for (int step = 0; step < kNearSteps; ++step) {
      later.swap(now);
      for (const StateId state : graph_.states()) {
        const Weights own = WeightsOf(colours_[state]);
        const Weights next = Next(state, later);
        // Without a square, states with the same traces would have the same profile.
        now[state] = {own[0] + decay * (next[0] + next[1] * next[1] / (4 * kNearSteps)),
                      own[1] + decay * next[1]};
      }
      context_.Poll(graph_.Size());
    }
    return now;
  }

  std::vector<double> Ends() const {
    std::vector<double> ends(graph_.state_count(), std::numeric_limits<double>::quiet_NaN());
    const auto edges_of = [&](StateId state) { return graph_.entries_of_state(state); };
    for (const StateId state : Postorder(graph_.state_count(), edges_of)) {
      const Entries edges = edges_of(state);
      context_.Poll(1 + edges.size());
      if (std::ranges::all_of(edges, [&](Entry entry) { return entry.target == state; })) {
        ends[state] = WeightsOf(colours_[state])[0];
      } else if (std::ranges::none_of(edges, [&](Entry e) { return std::isnan(ends[e.target]); })) {
        ends[state] = End(state, ends);
      }
    }
    return ends;
  }

 private:
  Weights Next(StateId state, std::span<const Weights> later) const {
    Weights low = {kFar, kFar};
    Weights high = {-kFar, -kFar};
    for (const ChoiceId choice : graph_.choices(state)) {
      Weights sum = actions_[graph_.action(choice)];
      for (const auto [target, value] : graph_.entries(choice)) {
        sum = {sum[0] + masses_[value] * later[target][0],
               sum[1] + masses_[value] * later[target][1]};
      }
      low = {std::min(low[0], sum[0]), std::min(low[1], sum[1])};
      high = {std::max(high[0], sum[0]), std::max(high[1], sum[1])};
    }
    return {(low[0] + high[0]) / 2, (low[1] + high[1]) / 2};
  }

  double End(StateId state, std::span<const double> ends) const {
    double low = kFar;
    double high = -kFar;
    for (const ChoiceId choice : graph_.choices(state)) {
      double sum = 0;
      for (const auto [target, value] : graph_.entries(choice))
        sum += masses_[value] * ends[target];
      low = std::min(low, sum);
      high = std::max(high, sum);
    }
    return (low + high) / 2;
  }

  const Graph& graph_;
  Context& context_;
  std::span<const std::uint32_t> colours_;
  std::vector<double> masses_;
  std::vector<Weights> actions_;
};

}  // namespace

std::vector<Profile> ProfilesOf(const Problem& problem, std::span<const std::uint32_t> colours,
                                double decay) {
  const Profiler profiler(problem, colours);
  const std::vector<Weights> near = profiler.Near(decay);
  const std::vector<double> ends = profiler.Ends();
  std::vector<Profile> profiles(near.size());
  for (const StateId state : problem.graph.states()) profiles[state] = {near[state], ends[state]};
  return profiles;
}

}  // namespace epsim::internal
