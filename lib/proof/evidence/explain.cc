#include <algorithm>

#include "algorithms/discounted.h"
#include "core/planner/split.h"
#include "proof/evidence/evidence.h"
#include "proof/evidence/proof_builder.h"
#include "proof/evidence/trace.h"

namespace epsim::internal {
namespace {

std::optional<Pair> RefuteByLevels(const Problem& problem, const Question& question,
                                   const Rational& epsilon, std::span<const Pair> goals,
                                   Refutation& refutation) {
  const TestKind kind = TestKind::Of(question);
  const PairLayout layout = CandidatesWithin(problem, *question.discount.depth(), goals);
  const Levels levels(problem, question.discount, epsilon);
  Refinement refinement(problem, kind, layout);
  const std::vector<std::uint64_t> level_of_stamp = RunLevels(refinement, levels, true);
  const auto goal =
      std::ranges::find_if_not(goals, [&](Pair pair) { return refinement.Contains(pair); });
  if (goal == goals.end()) return std::nullopt;

  const Stamps stamps = refinement.TakeStamps();
  const Bits candidates = layout.Candidates();
  // A cut names pairs from the side of the failing choice, which the layout may have flipped.
  const auto in_layout = [&](Pair pair) {
    if (!kind.symmetric || !layout.Contains(candidates, pair.Flipped())) return pair;
    return stamps.Of(layout.Find(pair)) <= stamps.Of(layout.Find(pair.Flipped())) ? pair
                                                                                  : pair.Flipped();
  };
  FailureFinder finder(problem, kind);
  refutation.Add(*goal, [&](Pair pair) -> Refutation::Step {
    const std::uint32_t stamp = stamps.Of(layout.Find(in_layout(pair)));
    const auto was_related = [&](StateId u, StateId v) {
      return layout.Contains(candidates, {u, v}) && stamps.Of(layout.Find({u, v})) >= stamp;
    };
    const std::uint64_t level = level_of_stamp[stamp];
    return {finder.Find(in_layout(pair), levels.At(level), was_related), levels.Exact(level)};
  });
  return *goal;
}

}  // namespace

Rational JustBelow(const Rational& distance, const MassTable& masses, bool combined) {
  const std::optional<Integer> common = masses.CommonDenominator();
  if (!combined && common && *common % Denominator(distance) == 0)
    return distance - Ratio(1, *common);
  const Rational room = distance / 1'000'000'000;
  return ShortDecimalBelow(distance - room / 8, room);
}

std::optional<Pair> Refute(Workspace& workspace, const Question& question,
                           const Tolerance& tolerance, const Rational& epsilon,
                           std::span<const Pair> goals, Refutation& refutation, SplitUse use) {
  const Problem problem = workspace.problem();
  if (question.discount.kind() != Discount::Kind::kNone) {
    return RefuteByLevels(problem, question, epsilon, goals, refutation);
  }
  Planner& planner = workspace.PlannerFor(TestKind::Of(question));
  for (const Pair goal : goals) {
    if (planner.Holds(goal, tolerance)) continue;
    refutation.BuildFromLog(goal, planner.Refutation(goal, tolerance), tolerance, epsilon, use);
    return goal;
  }
  return std::nullopt;
}

std::optional<Explanation> Explain(Workspace& workspace, const Question& question,
                                   const Tolerance& tolerance, const Rational& epsilon) {
  const Problem problem = workspace.problem();
  const Pair states = workspace.StatesOf(question.states);
  const std::vector<Pair> goals = GoalsOf(question.relation, workspace.ClassesOf(states));
  Refutation refutation(problem, TestKind::Of(question));
  const std::optional<Pair> refuted =
      Refute(workspace, question, tolerance, epsilon, goals, refutation);
  if (!refuted) return std::nullopt;
  refutation.Unfold(*refuted, tolerance);  // A path starts from its step.
  Explanation explanation = {
      .formula = FormulaOf(BuildProof(problem, workspace.names().observer(), refutation, *refuted,
                                      Purpose::kFormula)),
      .epsilon = epsilon,
      .holds_in_first = *refuted == goals[0]};
  WritePath(workspace, question, refutation, *refuted, explanation);
  return explanation;
}

}  // namespace epsim::internal
