// The questions of Solver under Observation::weak, whose arguments have been checked.
#ifndef EPSIM_SOLVER_WEAK_QUESTIONS_H_
#define EPSIM_SOLVER_WEAK_QUESTIONS_H_

#include "epsim/solver.h"
#include "solver/weak_front.h"

namespace epsim::internal {

using WeakSolver = WeakFront<Solver, SolverOptions>;

// Throws Error for a question that has no meaning with hidden steps.
void RequireWeakQuestion(const Question& question);
// With the states' entries. It needs reduced models.
Question OfEntries(WeakSolver& solver, Question question);

bool WeakCheck(WeakSolver& solver, const Rational& epsilon, const Question& question);
Bounds WeakDistance(WeakSolver& solver, const Question& question, Method method);
DiffSummary WeakDiff(std::vector<Model> models, const SolverOptions& options, DiffOptions asked,
                     Context& context);

}  // namespace epsim::internal

#endif  // EPSIM_SOLVER_WEAK_QUESTIONS_H_
