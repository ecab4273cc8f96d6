// Verdicts and distances of given pairs, by whichever algorithm was asked for. Each question goes
// to the shortcut, if that is for it, and then to the planner. If the planner gives up after an
// edit, the question is asked once more, on a new quotient.
#ifndef EPSIM_SOLVER_GIVEN_PAIRS_H_
#define EPSIM_SOLVER_GIVEN_PAIRS_H_

#include <span>

#include "epsim/solver.h"
#include "solver/workspace.h"

namespace epsim::internal {

bool Holds(Workspace& workspace, const Question& question, const Rational& epsilon);

// Of the question's own pair. The bounds stay sound if the context stops it.
void FindDistance(Workspace& workspace, const Question& question, const Method& method,
                  Interval& known);
// The same for several pairs of the union's states, and without the shortcut.
void FindDistances(Workspace& workspace, std::span<const Pair> pairs, const Question& question,
                   const Method& method, std::span<Interval> known);

// The exact distance, from the planner that evidence will need.
Interval DistanceToProve(Workspace& workspace, const Question& question);

}  // namespace epsim::internal

#endif  // EPSIM_SOLVER_GIVEN_PAIRS_H_
