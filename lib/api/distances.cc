#include "api/distances.h"

#include <algorithm>

#include "algorithms/local.h"
#include "api/whole.h"

namespace epsim::internal {
namespace {

// Up to this many pairs of classes for each pair that is asked about, one sweep
// beats a search for each.
constexpr std::size_t kSweepPerPair = 1 << 14;

// Runs narrow(interval), and copies the interval out however that ends.
template <class Narrow>
void NarrowBounds(const MassTable& masses, Bounds& bounds, Narrow narrow) {
  Interval interval = {0, masses.one()};
  const auto copy_out = [&] {
    bounds = {masses.ToRational(interval.lower), masses.ToRational(interval.upper)};
  };
  try {
    narrow(interval);
  } catch (const Error&) {
    copy_out();
    throw;
  }
  copy_out();
}

// Bounds the largest distance among `goals`.
void SearchGoals(Workspace& workspace, TestKind kind, std::span<const Pair> goals,
                 Interval& bounds) {
  Search& search = workspace.SearchFor(kind, goals[0]);
  if (goals.size() == 1) return LocalDistance(search, goals[0], bounds);
  Interval first = bounds;
  try {
    LocalDistance(search, goals[0], first);
  } catch (const Error&) {
    bounds.lower = first.lower;
    throw;
  }
  // The second direction matters only as far as it exceeds the first.
  bounds.lower = first.lower;
  if (search.Holds(goals[1], first.lower)) {
    bounds.upper = first.lower;
  } else {
    LocalDistance(search, goals[1], bounds);
  }
}

}  // namespace

void FindDistances(Workspace& workspace, std::span<const Pair> pairs, const Question& question,
                   const Method& method, std::span<Bounds> bounds) {
  const Problem problem = workspace.problem();
  const std::size_t classes = problem.graph.state_count();
  const bool prefers_search = pairs.size() == 1 || classes * classes / kSweepPerPair > pairs.size();
  const bool by_search = method.algorithm == Algorithm::kLocal ||
                         (method.algorithm == Algorithm::kAuto && prefers_search &&
                          question.discount.kind() == Discount::Kind::kNone);
  if (by_search || (method.algorithm == Algorithm::kBisection && pairs.size() == 1)) {
    for (const std::size_t i : Ids(pairs.size())) {
      const std::vector<Pair> goals = GoalsOf(question.relation, pairs[i]);
      NarrowBounds(problem.masses, bounds[i], [&](Interval& interval) {
        if (pairs[i].s == pairs[i].t) {
          interval.upper = 0;
        } else if (by_search) {
          SearchGoals(workspace, TestKind::Of(question.relation), goals, interval);
        } else {
          BisectGoals(problem, question, method.delta, goals, interval);
        }
      });
    }
    return;
  }

  std::vector<Pair> goals;
  for (const Pair pair : pairs) {
    std::ranges::copy(GoalsOf(question.relation, pair), std::back_inserter(goals));
  }
  const ClassDistances table = WholeDistances(problem, question, method, 1, goals);
  for (const std::size_t i : Ids(pairs.size())) {
    Rational upper;
    for (const Pair goal : GoalsOf(question.relation, pairs[i]))
      upper = std::max(upper, table.At(goal));
    bounds[i] = {std::max<Rational>(0, upper - table.precision), upper};
  }
}

}  // namespace epsim::internal
