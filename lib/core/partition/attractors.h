// What the envelope is to bisimulation, attractors are to simulation: they rule out most pairs in
// linear time.
//
// Whatever s can do, a state that simulates it can do too. So it can reach each label as soon as s
// can, and avoid it for as long. There are two ways to count such steps: those that succeed with
// some mass, and those that surely do. On the answering side, both counts allow for the tolerance.
#ifndef EPSIM_CORE_PARTITION_ATTRACTORS_H_
#define EPSIM_CORE_PARTITION_ATTRACTORS_H_

#include <array>
#include <cstdint>
#include <vector>

#include "core/problem/problem.h"
#include "core/problem/removal_log.h"

namespace epsim::internal {

// The greatest tolerance, from this one on, at which the attractors are surely the same.
Tolerance WidestForAttractors(const Problem& problem, const Tolerance& tolerance);

class Attractors final : public Exclusion {
 public:
  Attractors(const Problem& problem, const Tolerance& tolerance);

  std::uint32_t RoundOf(Pair pair) const override;
  int StepsToLabel(StateId state) const override { return asking_[state].to_reach[0]; }
  std::size_t Bytes() const override { return BytesOf(asking_, answering_); }

 private:
  // Two ways to count, for each of four labels: one vector register.
  static constexpr std::size_t kLanes = 8;
  struct alignas(32) Steps {
    std::array<std::int16_t, kLanes> to_reach = {};
    std::array<std::int16_t, kLanes> to_avoid = {};
  };

  std::vector<Steps> asking_;  // By state.
  std::vector<Steps> answering_;
};

}  // namespace epsim::internal

#endif  // EPSIM_CORE_PARTITION_ATTRACTORS_H_
