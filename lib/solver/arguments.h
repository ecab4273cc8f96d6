// Checks of what callers pass in. Each throws Error if it objects.
#ifndef EPSIM_SOLVER_ARGUMENTS_H_
#define EPSIM_SOLVER_ARGUMENTS_H_

#include <string>
#include <string_view>

#include "epsim/error.h"
#include "epsim/question.h"

namespace epsim::internal {

inline void RequireArgument(bool condition, std::string_view cause) {
  if (!condition) throw Error(ErrorKind::kInvalidArgument, std::string(cause));
}

void RequireProbability(const Rational& value, std::string_view name);
void RequireRelationQuestion(const Question& question, const Rational& epsilon);
void RequireDistanceQuestion(const Question& question, const Method& method);

}  // namespace epsim::internal

#endif  // EPSIM_SOLVER_ARGUMENTS_H_
