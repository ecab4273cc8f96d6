// Tries the removals of an earlier refutation again, on a graph or at a tolerance that has changed.
#ifndef EPSIM_CORE_PLANNER_REPLAY_H_
#define EPSIM_CORE_PLANNER_REPLAY_H_

#include <span>

#include "core/problem/removal_log.h"

namespace epsim::internal {

// Tests the pairs in order, each over what the log leaves, and adds to it those that fail.
void Replay(const Problem& problem, TestKind kind, std::span<const Pair> pairs,
            const Tolerance& tolerance, RemovalLog& log);

}  // namespace epsim::internal

#endif  // EPSIM_CORE_PLANNER_REPLAY_H_
