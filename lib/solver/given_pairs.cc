#include "solver/given_pairs.h"

#include <algorithm>
#include <exception>

#include "absl/cleanup/cleanup.h"
#include "core/planner/scout.h"
#include "solver/algorithm_table.h"
#include "solver/all_pairs.h"

namespace epsim::internal {
namespace {

constexpr double kShareOfScout = 0.1;
// Up to this many pairs of classes for each that is asked about, one sweep replaces the searches.
constexpr std::size_t kSweepPerPair = 1 << 16;

// Narrows the bounds on the largest distance among the pair's goals.
void NarrowPair(Workspace& workspace, Pair pair, const Question& question, const Method& method,
                Bounds& bounds) {
  // What is known from below of a two-way distance may hold for just one of its directions.
  Interval first = {question.relation == Relation::kTwoWay ? 0 : bounds.lower, bounds.upper};
  Interval second = {0, question.relation == Relation::kTwoWay ? 1 : 0};
  // Bisimulation bounds both directions of a simulation.
  const TestKind kind = TestKind::Of(question);
  Scout scout(workspace.problem(), question.relation == Relation::kTwoWay ? TestKind() : kind,
              pair);
  Context& context = workspace.problem().context;
  const absl::Cleanup copy_out = [&, exceptions = std::uncaught_exceptions()] {
    context.SetSideline({});
    bounds = {std::max({bounds.lower, first.lower, second.lower}),
              std::min(bounds.upper, std::max(first.upper, second.upper))};
    // The scout's bound depends on the clock, so a finished answer never has it.
    if (std::uncaught_exceptions() > exceptions)
      bounds.upper = std::min(bounds.upper, scout.upper());
  };
  if (pair.s == pair.t) {
    first.upper = second.upper = 0;
    return;
  }
  Planner& planner = workspace.PlannerFor(kind);
  const auto advance_scout = [&] {
    scout.Advance(planner.guide(), {first.lower, std::max(first.upper, second.upper)});
  };
  if (planner.problem().tuning.scout && kind.has_distance()) {
    context.SetSideline({advance_scout, kShareOfScout, kSecondsBeforeScout});
  }
  const auto narrow = RowOf(method.algorithm).one_pair;
  narrow(planner, pair, method, first);
  // The second direction matters only as far as it exceeds the first.
  if (second.is_point() || first.lower == 1 ||
      planner.Holds(pair.Flipped(), planner.problem().AtMost(first.upper))) {
    second.upper = 0;
  } else {
    narrow(planner, pair.Flipped(), method, second);
  }
}

}  // namespace

bool Holds(Workspace& workspace, const Question& question, const Rational& epsilon) {
  const Pair pair = workspace.ClassesOf(workspace.StatesOf(question.states));
  if (pair.s == pair.t) return true;
  const std::vector<Pair> goals = GoalsOf(question.relation, pair);
  if (IsDiscounted(question)) {
    const ClassValues relation = WholeRelation(workspace.problem(), question, epsilon, goals);
    return std::ranges::all_of(goals, [&](Pair goal) { return relation.StampOf(goal) != kNone; });
  }
  Planner& planner = workspace.PlannerFor(TestKind::Of(question));
  return std::ranges::all_of(
      goals, [&](Pair goal) { return planner.Holds(goal, planner.problem().AtMost(epsilon)); });
}

void FindDistance(Workspace& workspace, const Question& question, const Method& method,
                  Bounds& bounds) {
  const Pair states = workspace.StatesOf(question.states);
  if (!IsDiscounted(question) && question.relation != Relation::kTwoWay &&
      RowOf(method.algorithm).one_pair != nullptr) {
    Interval known = {bounds.lower, bounds.upper};
    const absl::Cleanup copy_out = [&] { bounds = {known.lower, known.upper}; };
    workspace.TryShortcut(TestKind::Of(question), states, known);
  }
  if (bounds.exact()) return;
  const Pair pair = workspace.ClassesOf(states);
  FindDistances(workspace, {&pair, 1}, question, method, {&bounds, 1});
}

void FindDistances(Workspace& workspace, std::span<const Pair> pairs, const Question& question,
                   const Method& method, std::span<Bounds> bounds) {
  const Problem problem = workspace.problem();
  const AlgorithmRow& row = RowOf(method.algorithm);
  const std::size_t classes = problem.graph.state_count();
  const bool are_few = pairs.size() == 1 || classes * classes / kSweepPerPair > pairs.size();
  if (!IsDiscounted(question) && row.one_pair != nullptr && (are_few || row.all_pairs == nullptr)) {
    for (const std::size_t i : Ids(pairs.size()))
      NarrowPair(workspace, pairs[i], question, method, bounds[i]);
    return;
  }

  std::vector<Pair> goals;
  for (const Pair pair : pairs)
    std::ranges::copy(GoalsOf(question.relation, pair), std::back_inserter(goals));
  if (goals.empty()) return;
  const ClassValues table = WholeDistances(problem, question, method, 1, goals);
  for (const std::size_t i : Ids(pairs.size())) {
    Rational upper;
    for (const Pair goal : GoalsOf(question.relation, pairs[i]))
      upper = std::max(upper, table.At(goal));
    const bool is_open = table.values.interruption && upper <= table.values.reached;
    bounds[i] = {is_open ? 0 : std::max<Rational>(0, upper - table.values.precision), upper};
  }
  if (table.values.interruption) throw Error(*table.values.interruption);
}

}  // namespace epsim::internal
