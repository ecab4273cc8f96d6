// Questions that go to refinement as a whole: about all pairs, or under a discount.
#ifndef EPSIM_SOLVER_ALL_PAIRS_H_
#define EPSIM_SOLVER_ALL_PAIRS_H_

#include "core/refine/candidates.h"
#include "core/refine/distance_task.h"
#include "epsim/question.h"

namespace epsim::internal {

// Of the one-step test's own relation: for two-way simulation, that is simulation.
struct ClassValues {
  PairLayout layout;
  PairValues values = {};

  // An index into values.values, one beyond those for 0, or kNone.
  std::uint32_t StampOf(Pair pair) const;
  Rational At(Pair pair) const;
};

// The related pairs are `at_zero`.
ClassValues WholeRelation(const Problem& problem, const Question& question, const Rational& epsilon,
                          Goals goals);

// Values above `greatest` are only known to be above it.
ClassValues WholeDistances(const Problem& problem, const Question& question, const Method& method,
                           const Rational& greatest, Goals goals);

}  // namespace epsim::internal

#endif  // EPSIM_SOLVER_ALL_PAIRS_H_
