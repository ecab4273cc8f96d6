// A few numbers for each state that change little when probabilities do, and are equal for
// bisimilar states. They tell apart candidates that have the same shape.
#ifndef EPSIM_CORE_ALIGN_PROFILES_H_
#define EPSIM_CORE_ALIGN_PROFILES_H_

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "core/problem/problem.h"

namespace epsim::internal {

// Each is an expected value of random weights on colours. Of several choices it takes the middle
// between the extremes, which no repeated choice changes.
struct Profile {
  std::array<double, 2> near = {};  // Summed over the next steps.
  double end = 0;  // Of the state in which a run ends, however far; NaN if it may meet a cycle.
};

// `colours` are by state. A step counts `decay` times as much as the one before.
std::vector<Profile> ProfilesOf(const Problem& problem, std::span<const std::uint32_t> colours,
                                double decay);

}  // namespace epsim::internal

#endif  // EPSIM_CORE_ALIGN_PROFILES_H_
