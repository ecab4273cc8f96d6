#include "solver/weak_questions.h"

#include "analysis/diff/mismatches.h"
#include "analysis/property/values.h"

namespace epsim::internal {
namespace {

bool IsRelated(WeakSolver& solver, const Rational& epsilon, const Question& question) {
  Solver& inner = solver.Present();
  const Verdict verdict = inner.Check(epsilon, OfEntries(solver, question), solver.rest());
  if (verdict.interruption) throw Error(*verdict.interruption);
  return verdict.related();
}

}  // namespace

void RequireWeakQuestion(const Question& question) {
  RequireArgument(question.discount.kind() == Discount::Kind::kNone,
                  "hidden steps cannot be left unseen under a discount, which counts steps",
                  Option::kNotWeak);
  RequireArgument(question.relation <= Relation::kTwoWay,
                  "hidden steps cannot be left unseen in an a-priori relation", Option::kNotWeak);
}

Question OfEntries(WeakSolver& solver, Question question) {
  question.states = solver.reduced().EntriesOf(question.states);
  return question;
}

// If no choice has lost more than some mass, no deficit has moved by more, and nor has the
// distance.
bool WeakCheck(WeakSolver& solver, const Rational& epsilon, const Question& question) {
  ReducedPair& reduced = solver.reduced();
  if (!reduced.TryToReduce() && reduced.AreWeaklyBisimilar()) return true;
  if (!reduced.has_models()) reduced.ReduceMoreFinely();
  for (;; reduced.ReduceMoreFinely()) {
    const Rational loss = reduced.loss();
    if (loss == 0 || epsilon == 1) return IsRelated(solver, epsilon, question);
    if (epsilon >= loss && IsRelated(solver, epsilon - loss, question)) return true;
    if (epsilon + loss < 1 && !IsRelated(solver, epsilon + loss, question)) return false;
  }
}

Bounds WeakDistance(WeakSolver& solver, const Question& question, Method method) {
  ReducedPair& reduced = solver.reduced();
  if (!reduced.TryToReduce()) {
    if (reduced.AreWeaklyBisimilar()) return {0, 0};
    if (method.algorithm == Algorithm::kExact) reduced.Reduce();
    while (!reduced.has_models() || 4 * reduced.loss() > method.delta) reduced.ReduceMoreFinely();
  }
  const Rational loss = reduced.loss();
  method.delta = method.delta - 2 * loss;
  Solver& inner = solver.Present();
  const Bounds bounds = inner.Distance(OfEntries(solver, question), method, solver.rest());
  return {std::max(bounds.lower - loss, Rational()), std::min<Rational>(bounds.upper + loss, 1),
          bounds.interruption};
}

DiffSummary WeakDiff(std::vector<Model> models, const SolverOptions& options, DiffOptions asked,
                     Context& context) {
  Observation observation = options.observation;
  std::vector<std::string> warnings;
  if (asked.property) {
    const Property property = PropertyOf(*asked.property, models);
    RequireUnboundedProbability(property);
    warnings = ReviewFor(property, observation, models);
    observation = Observing(property, observation, /*with_rewards=*/false);
  }
  ReducedPair reduced(std::move(models), observation,
                      WeakScope::Of(asked.states, Relation::kBisimulation), context);
  reduced.Reduce();
  asked.states = reduced.EntriesOf(asked.states);
  DiffSummary summary = FindMismatches(reduced.models(), reduced.observation(), asked,
                                       /*wants_groups=*/true, context);
  for (Mismatch& mismatch : summary.places.mismatches) reduced.Restore(mismatch);
  for (MismatchGroup& group : summary.groups) reduced.Restore(group.example);
  if (summary.change) {
    summary.change->warnings = std::move(warnings);
    WarnIfWide(summary.change->first, summary.change->warnings);
    WarnIfWide(summary.change->second, summary.change->warnings);
  }
  return summary;
}

}  // namespace epsim::internal
