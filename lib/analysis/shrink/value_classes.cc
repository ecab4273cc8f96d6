#include "analysis/shrink/value_classes.h"

#include <algorithm>
#include <cmath>
#include <tuple>

#include "core/partition/lifted_row.h"

namespace epsim::internal {
namespace {

// The levels of the probabilities 0 and 1 are as far out as this.
constexpr double kBeyondAll = 1e300;

std::vector<double> LevelsOfOdds(std::vector<double> values, double spacing) {
  for (double& value : values) {
    if (value == 0 || value == 1) {
      value = value == 0 ? -kBeyondAll : kBeyondAll;
    } else {
      // Adding 0 makes one key of both zeros.
      value = std::round(std::log(value / (1 - value)) / spacing) + 0.0;
    }
  }
  return values;
}

}  // namespace

ValueClasses::ValueClasses(const Graph& graph, MassTable& masses, std::vector<double> least,
                           std::vector<double> greatest, Context& context)
    : graph_(graph),
      masses_(masses),
      context_(context),
      memory_(context, 3 * BytesOf(least, greatest)),
      least_(std::move(least)),
      greatest_(std::move(greatest)),
      sources_(SourcesOf(graph, context)) {
  Interner<std::vector<std::uint32_t>> kinds;
  std::vector<std::uint32_t> kind;
  for (const StateId state : graph.states()) {
    kind.clear();
    for (const ChoiceId choice : graph.choices(state)) kind.push_back(graph.action(choice));
    std::ranges::sort(kind);
    kind.erase(std::unique(kind.begin(), kind.end()), kind.end());
    kind.push_back(graph.label(state));
    kinds_.push_back(kinds.Intern(kind));
  }
}

// Along states of its own level. States that never rise, as those of 0 and 1, get kNone.
std::vector<std::uint32_t> ValueClasses::StepsToHigher(const std::vector<double>& levels) const {
  std::vector<std::uint32_t> steps(graph_.state_count(), kNone);
  std::vector<StateId> found;
  for (const StateId state : graph_.states()) {
    const auto rises = [&](Entry entry) { return levels[entry.target] > levels[state]; };
    if (levels[state] == -kBeyondAll || std::ranges::none_of(graph_.entries_of_state(state), rises))
      continue;
    steps[state] = 0;
    found.push_back(state);
  }
  for (std::size_t next = 0; next < found.size(); ++next) {  // NOLINT(*-loop-convert): it grows.
    const StateId state = found[next];
    for (const StateId source : sources_[state]) {
      if (steps[source] != kNone || levels[source] != levels[state]) continue;
      steps[source] = steps[state] + 1;
      found.push_back(source);
    }
  }
  return steps;
}

Quotient ValueClasses::Merge(double spacing, bool keep_progress) const {
  context_.Enter("shrinking");
  const std::vector<double> low = LevelsOfOdds(least_, spacing);
  const std::vector<double> high = LevelsOfOdds(greatest_, spacing);
  const std::vector<std::uint32_t> steps =
      keep_progress ? StepsToHigher(high) : std::vector<std::uint32_t>(high.size());
  Interner<std::tuple<std::uint32_t, double, double, std::uint32_t>> classes;
  Quotient result;
  for (const StateId state : graph_.states()) {
    result.class_of.push_back(
        classes.Intern({kinds_[state], low[state], high[state], steps[state]}));
    context_.Poll(graph_.Width(state));
  }
  LiftedRow row(masses_);
  for (const StateId state : graph_.states()) {
    if (result.class_of[state] != result.graph.state_count()) continue;
    row.Lift(graph_, state, [&](StateId target) { return result.class_of[target]; });
    row.WriteTo(result.graph, result.graph.AddState(graph_.label(state), 0, 0));
  }
  return result;
}

}  // namespace epsim::internal
