// An upper bound on a distance in linear time, which is best where choices have many targets.
//
// Relate all states with the same labels and actions. Within such a block, the choices with one
// action all give each block some least mass, and a flow between any two of them carries the sum of
// those. What that leaves of 1 bounds every deficit, under simulation and bisimulation alike.
// Where every member has choices that lead mostly to one block, those need only answer each other.
#ifndef EPSIM_CORE_PLANNER_COARSE_BOUND_H_
#define EPSIM_CORE_PLANNER_COARSE_BOUND_H_

#include "core/problem/problem.h"

namespace epsim::internal {

Rational CoarseBound(const Problem& problem, Pair pair);

}  // namespace epsim::internal

#endif  // EPSIM_CORE_PLANNER_COARSE_BOUND_H_
