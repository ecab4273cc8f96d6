#include "core/refine/lane_kernel.h"

#include <algorithm>
#include <array>

#include "base/bits.h"

namespace epsim::internal {
namespace {

struct LaneTarget {
  std::uint32_t arcs;
  CoarseMass mass;
};

// A cut takes some of the column's targets, and all the choice's that are related to the rest.
template <std::size_t kLeft>
[[gnu::always_inline]] inline CoarseMass LeastCutInLane(const KernelChoice& choice,
                                                        const LaneTarget* targets,
                                                        std::uint32_t reached) {
  if constexpr (kLeft == 0) {
    return choice.mass_of_set[0][reached % 8] + choice.mass_of_set[1][reached / 8];
  } else {
    return std::min(LeastCutInLane<kLeft - 1>(choice, targets + 1, reached | targets->arcs),
                    LeastCutInLane<kLeft - 1>(choice, targets + 1, reached) + targets->mass);
  }
}

template <std::size_t kWidth>
KernelResult TestLanesUpTo(const KernelTask& task) {
  if constexpr (kWidth > 1) {
    if (task.layers->width < kWidth) return TestLanesUpTo<kWidth - 1>(task);
  }
  const KernelChoice& choice = *task.choices;
  KernelResult result = {0, 0, -1};
  for (std::uint64_t lanes = task.lanes; lanes != 0; lanes &= lanes - 1) {
    const std::uint32_t lane = LowestBit(lanes);
    const std::int32_t* const data = task.layers->data + lane;
    std::array<LaneTarget, kWidth> targets = {};
    for (std::size_t j = 0; j < kWidth; ++j)
      targets[j] = {choice.arcs[data[64 * (2 * j + 1)]], data[64 * (2 * j + 2)]};
    const CoarseMass deficit = std::max(choice.total, task.symmetric ? data[0] : 0) -
                               LeastCutInLane<kWidth>(choice, targets.data(), 0);
    if (deficit > task.fail_limit) result.above_fail_limit |= BitOf(lane);
    if (deficit > task.pass_limit) result.above_pass_limit |= BitOf(lane);
    if (deficit <= task.pass_limit) result.largest = std::max(result.largest, deficit);
  }
  return result;
}

}  // namespace

KernelResult TestLaneByLane(const KernelTask& task) { return TestLanesUpTo<kWidestInKernel>(task); }

}  // namespace epsim::internal
