#include "analysis/kantorovich/profiles.h"

#include <bit>
#include <cmath>

#include "base/mix.h"

namespace epsim::internal::kantorovich {
namespace {

constexpr std::size_t kMostSteps = 40;
constexpr int kOne = INT16_MAX;
// For cutting two values to whole numbers, and for all errors of doubles.
constexpr int kSlack = 2;

bool HasLikeChoices(const Graph& graph) {
  return std::ranges::any_of(graph.states(), [&](StateId id) {
    const auto action_of = [&](ChoiceId choice) { return graph.action(choice); };
    const IdRange choices = graph.choices(id);
    return std::ranges::adjacent_find(choices, {}, action_of) != choices.end();
  });
}

// 1 for the states whose sort has this bit set, or for the others if they are fewer.
std::vector<double> GoalBy(const Metric& metric, std::size_t bit) {
  std::vector<double> goal;
  for (const StateId id : metric.graph().states()) goal.push_back(metric.sort(id) >> bit & 1U);
  if (2 * std::ranges::count(goal, 1) > std::ssize(goal)) {
    for (double& value : goal) value = 1 - value;
  }
  return goal;
}

// The discounted mean of `values` under the best, or the worst, choice.
double StepOf(const Metric& metric, StateId id, std::span<const double> values, bool is_least) {
  const IdRange choices = metric.graph().choices(id);
  double best = is_least && !choices.empty() ? HUGE_VAL : 0;
  for (const ChoiceId choice : choices) {
    double sum = 0;
    for (const auto [target, value] : metric.graph().entries(choice))
      sum += static_cast<double>(metric.masses()[value]) * values[target];
    best = is_least ? std::min(best, sum) : std::max(best, sum);
  }
  return best;
}

}  // namespace

std::size_t Profiles::BytesFor(const Metric& metric) {
  return HasLikeChoices(metric.graph()) ? metric.graph().state_count() * sizeof(Profile) : 0;
}

Profiles::Profiles(const Metric& metric, Context& context)
    : profiles_(BytesFor(metric) / sizeof(Profile)),
      unit_(metric.top_cost() / kOne),
      symmetric_(metric.kind().symmetric) {
  const Graph& graph = metric.graph();
  const auto bits = static_cast<std::size_t>(std::bit_width(metric.sort_count() - 1));
  if (profiles_.empty() || bits == 0) return;
  // An answer may have more mass than its challenge, which would spoil a least value.
  const bool takes_least = symmetric_ && metric.masses().all_rows_full();
  const double scale = metric.gamma().ToDouble() / static_cast<double>(metric.masses().one());
  std::vector<double> next(graph.state_count());
  for (std::size_t run = 0, column = 0; column < kLength && (takes_least || run < bits); ++run) {
    const std::vector<double> goal = GoalBy(metric, run % bits);
    std::vector<double> values = goal;
    for (std::size_t step = 0; step < kMostSteps && column < kLength; ++step, ++column) {
      // The first runs take the greatest chance, the next the least, and the others mix the two.
      const bool is_least = run / bits == 1 || (run / bits > 1 && Mix(column) % 6 == 0);
      for (const StateId id : graph.states()) {
        next[id] = std::max(goal[id], scale * StepOf(metric, id, values, is_least));
        profiles_[id][column] = static_cast<std::int16_t>(next[id] * kOne);
      }
      context.Poll(graph.Size());
      if (next == values) step = kMostSteps;
      values.swap(next);
    }
  }
}

Cost Profiles::Lower(Pair pair) const {
  if (profiles_.empty()) return 0;
  std::int16_t most = 0;
  std::int16_t least = 0;
  for (std::size_t i = 0; i < kLength; ++i) {
    const auto gap = static_cast<std::int16_t>(profiles_[pair.s][i] - profiles_[pair.t][i]);
    most = std::max(most, gap);
    least = std::min(least, gap);
  }
  return unit_ * std::max({0, most - kSlack, symmetric_ ? -least - kSlack : 0});
}

}  // namespace epsim::internal::kantorovich
