#include "solver/all_pairs.h"

#include "algorithms/discounted.h"
#include "core/step/rules.h"
#include "solver/algorithm_table.h"

namespace epsim::internal {

std::uint32_t ClassValues::StampOf(Pair pair) const {
  if (pair.s == pair.t || (!values.at_zero.empty() && layout.Contains(values.at_zero, pair))) {
    return static_cast<std::uint32_t>(values.values.size());
  }
  return values.stamps.has_words() ? values.stamps.Of(layout.Find(pair)) : kNone;
}

Rational ClassValues::At(Pair pair) const {
  const std::uint32_t stamp = StampOf(pair);
  if (stamp == kNone) return 1;
  return stamp < values.values.size() ? values.values[stamp] : values.reached;
}

ClassValues WholeRelation(const Problem& problem, const Question& question, const Rational& epsilon,
                          Goals goals) {
  const TestKind kind = TestKindOf(question, problem.masses);
  const Tolerance tolerance = problem.AtMost(epsilon);
  ClassValues result = {IsDiscounted(question)
                            ? CandidatesWithin(problem, *question.discount.depth(), goals)
                            : CandidatesAt(problem, kind, tolerance, goals)};
  Refinement refinement(problem, kind, result.layout);
  if (IsDiscounted(question)) {
    RunLevels(refinement, Levels(problem, question.discount, epsilon), false);
  } else {
    refinement.SetFloor(epsilon);
    RefineFromStart(refinement, problem, kind, tolerance);
  }
  result.values.at_zero = refinement.TakeUnstamped();
  return result;
}

ClassValues WholeDistances(const Problem& problem, const Question& question, const Method& method,
                           const Rational& greatest, Goals goals) {
  const TestKind kind = TestKindOf(question, problem.masses);
  const Tolerance top = greatest < 1 ? problem.AtMost(greatest) : problem.Below(1);
  ClassValues result = {IsDiscounted(question)
                            ? CandidatesWithin(problem, *question.discount.depth(), goals)
                            : CandidatesAt(problem, kind, top, goals)};
  const DistanceTask task = {problem, kind, result.layout, method, top};
  result.values = IsDiscounted(question) ? DiscountedDistances(task, question.discount, goals)
                                         : RowOf(method.algorithm).all_pairs(task);
  return result;
}

}  // namespace epsim::internal
