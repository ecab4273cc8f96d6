// Verdicts and distances of given pairs, by whichever algorithm was asked for.
#ifndef EPSIM_SOLVER_GIVEN_PAIRS_H_
#define EPSIM_SOLVER_GIVEN_PAIRS_H_

#include <span>

#include "epsim/solver.h"
#include "solver/workspace.h"

namespace epsim::internal {

bool Holds(Workspace& workspace, const Question& question, const Rational& epsilon);

// Of the question's own pair. The bounds stay sound if the context stops it.
void FindDistance(Workspace& workspace, const Question& question, const Method& method,
                  Bounds& bounds);

// `pairs` are of classes. The bounds stay sound if the context stops it.
void FindDistances(Workspace& workspace, std::span<const Pair> pairs, const Question& question,
                   const Method& method, std::span<Bounds> bounds);

}  // namespace epsim::internal

#endif  // EPSIM_SOLVER_GIVEN_PAIRS_H_
