#include "solver/given_pairs.h"

#include <algorithm>

#include "core/planner/pair_distance.h"
#include "core/step/rules.h"
#include "solver/algorithm_table.h"
#include "solver/all_pairs.h"

namespace epsim::internal {
namespace {

// Nothing, if the planner gives up.
std::optional<bool> Decide(Workspace& workspace, const Question& question,
                           const Rational& epsilon) {
  const Pair pair = workspace.ClassesOf(workspace.StatesOf(question.states));
  if (pair.s == pair.t) return true;
  const std::vector<Pair> goals = GoalsOf(question.relation, pair);
  if (IsDiscounted(question)) {
    const ClassValues relation = WholeRelation(workspace.problem(), question, epsilon, goals);
    return std::ranges::all_of(goals, [&](Pair goal) { return relation.StampOf(goal) != kNone; });
  }
  Planner& planner = workspace.PlannerFor(TestKindOf(question, workspace.masses()));
  for (const Pair goal : goals) {
    const std::optional<bool> holds = planner.Decide(goal, planner.problem().AtMost(epsilon));
    if (holds != true) return holds;
  }
  return true;
}

void LookUpAmongAll(Workspace& workspace, std::span<const Pair> pairs, const Question& question,
                    const Method& method, std::span<Interval> known) {
  std::vector<Pair> goals;
  for (const Pair pair : pairs)
    std::ranges::copy(GoalsOf(question.relation, workspace.ClassesOf(pair)),
                      std::back_inserter(goals));
  if (goals.empty()) return;
  const ClassValues table = WholeDistances(workspace.problem(), question, method, 1, goals);
  for (const std::size_t i : Ids(pairs.size())) {
    Rational upper;
    for (const Pair goal : GoalsOf(question.relation, workspace.ClassesOf(pairs[i])))
      upper = std::max(upper, table.At(goal));
    const bool is_open = table.values.interruption && upper <= table.values.reached;
    known[i] = {is_open ? 0 : std::max<Rational>(0, upper - table.values.precision), upper};
  }
  if (table.values.interruption) throw Error(*table.values.interruption);
}

// Returns false if the planner gives up.
bool AskPlanner(Workspace& workspace, Pair states, const Question& question, const Method& method,
                Interval& known) {
  const Pair pair = workspace.ClassesOf(states);
  if (pair.s == pair.t) known.upper = 0;
  return known.is_point() ||
         NarrowDistance(workspace.PlannerFor(TestKindOf(question, workspace.masses())),
                        RowOf(method.algorithm).one_pair, method, pair,
                        question.relation == Relation::kTwoWay, known);
}

bool AskShortcut(Workspace& workspace, Pair states, const Question& question, const Method& method,
                 Interval& known) {
  if (question.relation == Relation::kTwoWay) return false;
  Shortcut* const shortcut =
      workspace.ShortcutFor(TestKindOf(question, workspace.masses()), states);
  return shortcut != nullptr && RowOf(method.algorithm).one_pair(*shortcut, states, method, known);
}

bool NeedsAllPairs(const Question& question, const Method& method) {
  return IsDiscounted(question) || RowOf(method.algorithm).one_pair == nullptr;
}

}  // namespace

bool Holds(Workspace& workspace, const Question& question, const Rational& epsilon) {
  std::optional<bool> holds;
  while (!(holds = Decide(workspace, question, epsilon))) workspace.Restart();
  return *holds;
}

void FindDistance(Workspace& workspace, const Question& question, const Method& method,
                  Interval& known) {
  const Pair states = workspace.StatesOf(question.states);
  if (NeedsAllPairs(question, method))
    return LookUpAmongAll(workspace, {&states, 1}, question, method, {&known, 1});
  while (!AskShortcut(workspace, states, question, method, known) &&
         !AskPlanner(workspace, states, question, method, known)) {
    workspace.Restart();
  }
}

void FindDistances(Workspace& workspace, std::span<const Pair> pairs, const Question& question,
                   const Method& method, std::span<Interval> known) {
  if (NeedsAllPairs(question, method) || (RowOf(method.algorithm).all_pairs != nullptr &&
                                          IsSweepQuicker(workspace.problem(), pairs.size()))) {
    return LookUpAmongAll(workspace, pairs, question, method, known);
  }
  for (const std::size_t i : Ids(pairs.size())) {
    while (!AskPlanner(workspace, pairs[i], question, method, known[i])) workspace.Restart();
  }
}

Interval DistanceToProve(Workspace& workspace, const Question& question) {
  const Pair states = workspace.StatesOf(question.states);
  Interval known;
  FindDistances(workspace, {&states, 1}, question, {}, {&known, 1});
  return known;
}

}  // namespace epsim::internal
