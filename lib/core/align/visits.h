// How often a random walk comes to each place.
#ifndef EPSIM_CORE_ALIGN_VISITS_H_
#define EPSIM_CORE_ALIGN_VISITS_H_

#include <cstddef>
#include <cstdint>
#include <vector>

#include "base/context.h"

namespace epsim::internal {

// It starts at place 0, from which all others can be reached.
struct Walk {
  struct Step {
    std::uint32_t target;
    double probability;
  };

  std::vector<std::size_t> ends = {0};  // Place i has the steps from ends[i] to ends[i + 1].
  std::vector<Step> steps;
};

// The expected number of visits, up to the 64th step that closes a cycle. So it is exact, however
// long the paths, where there is no cycle.
std::vector<double> ExpectedVisits(const Walk& walk, Context& context);

}  // namespace epsim::internal

#endif  // EPSIM_CORE_ALIGN_VISITS_H_
