// Which targets of two choices belong together, and how much mass that leaves over.
#ifndef EPSIM_CORE_ALIGN_TARGET_MATCH_H_
#define EPSIM_CORE_ALIGN_TARGET_MATCH_H_

#include <cstdint>
#include <vector>

#include "model/graph.h"

namespace epsim::internal {

// Targets are numbered: those of the first choice, and then those of the second. Matched targets,
// and bisimilar ones, form a group, whose two masses are compared as sums.
struct TargetMatch {
  struct Link {
    std::uint32_t first;
    std::uint32_t second;
  };

  void Clear();
  void MeasureExcess(const MassTable& masses, Entries from, Entries to);  // From the groups.

  std::vector<Link> links;
  std::vector<std::uint32_t> group_of;  // By target: one target of its group.
  // The mass of each choice that finds no match. Where masses are rounded it is an estimate, but it
  // is 0 only if the exact value is.
  Mass first_excess = 0;
  Mass second_excess = 0;
  double penalty = 0;                   // Grows with the mass on unlikely links.
  std::vector<std::uint32_t> by_group;  // Only to save allocations.
};

}  // namespace epsim::internal

#endif  // EPSIM_CORE_ALIGN_TARGET_MATCH_H_
