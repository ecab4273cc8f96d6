// The kernel without vectors, for a word with so few pairs that most lanes would be empty.
#ifndef EPSIM_CORE_REFINE_LANE_KERNEL_H_
#define EPSIM_CORE_REFINE_LANE_KERNEL_H_

#include "core/refine/kernel.h"

namespace epsim::internal {

// The task has one choice, and one layer with its action and with all the task's lanes. Only the
// arcs into the targets of those lanes are read.
KernelResult TestLaneByLane(const KernelTask& task);

}  // namespace epsim::internal

#endif  // EPSIM_CORE_REFINE_LANE_KERNEL_H_
