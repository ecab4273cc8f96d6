#include <algorithm>

#include "algorithms/discounted.h"
#include "base/number/decimal.h"
#include "proof/evidence/evidence.h"
#include "proof/evidence/proof_builder.h"
#include "proof/evidence/trace.h"

namespace epsim::internal {
namespace {

std::optional<Pair> RefuteByLevels(const Subject& subject, const Rational& epsilon,
                                   Refutation& refutation) {
  const Problem problem = subject.problem();
  const TestKind kind = subject.kind();
  const Question& question = subject.question;
  const std::vector<Pair> goals = subject.goals();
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

Rational JustBelow(const Rational& distance, const MassTable& masses, const Rule& rule) {
  const std::optional<Integer> common = masses.CommonDenominator();
  if (rule.has_sums_as_deficits && common && *common % Denominator(distance) == 0)
    return distance - Ratio(1, *common);
  const Rational room = distance / 1'000'000'000;
  return ShortDecimalBelow(distance - room / 8, room);
}

std::optional<Pair> Refute(const Subject& subject, const Tolerance& tolerance,
                           const Rational& epsilon, Refutation& refutation, SplitUse use) {
  if (IsDiscounted(subject.question)) return RefuteByLevels(subject, epsilon, refutation);
  Planner& planner = subject.planner;
  for (const Pair goal : subject.goals()) {
    if (planner.Decide(goal, tolerance).value()) continue;
    refutation.BuildFromLog(goal, planner.Refutation(goal, tolerance), tolerance, epsilon, use);
    return goal;
  }
  return std::nullopt;
}

std::optional<Explanation> Explain(const Subject& subject, const Tolerance& tolerance,
                                   const Rational& epsilon) {
  const Problem problem = subject.problem();
  Refutation refutation(problem, subject.kind());
  const std::optional<Pair> refuted = Refute(subject, tolerance, epsilon, refutation);
  if (!refuted) return std::nullopt;
  refutation.Unfold(*refuted, tolerance);  // A path starts from its step.
  Explanation explanation = {
      .formula = FormulaOf(
          BuildProof(problem, subject.models.observer(), refutation, *refuted, Purpose::kFormula)),
      .epsilon = epsilon,
      .holds_in_first = *refuted == subject.goals()[0]};
  WritePath(subject, refutation, *refuted, explanation);
  return explanation;
}

}  // namespace epsim::internal
