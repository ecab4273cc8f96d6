// Checks of the questions that callers ask. Each throws Error if it objects.
#ifndef EPSIM_SOLVER_ARGUMENTS_H_
#define EPSIM_SOLVER_ARGUMENTS_H_

#include "base/require.h"
#include "epsim/question.h"

namespace epsim::internal {

void RequireRelationQuestion(const Question& question, const Rational& epsilon);
void RequireDistanceQuestion(const Question& question, const Method& method);

}  // namespace epsim::internal

#endif  // EPSIM_SOLVER_ARGUMENTS_H_
