// The maximum flow between two choices when one of them has few targets: the
// least cut over all subsets of those, without any network.
#ifndef EPSIM_CORE_FLOW_CLOSED_FORM_H_
#define EPSIM_CORE_FLOW_CLOSED_FORM_H_

#include <algorithm>
#include <array>
#include <cstddef>
#include <span>

#include "model/totals.h"

namespace epsim::internal {

inline constexpr std::size_t kLargestClosedForm = 5;

template <class Related>
Mass FlowFromOne(Entry one, Entries many, std::span<const Mass> masses, const Related& related) {
  Mass reached = 0;
  for (const auto [target, value] : many) {
    if (related(one.target, target)) reached += masses[value];
  }
  return std::min(masses[one.value], reached);
}

template <std::size_t kFew, class Related>
Mass FlowFromFew(Entries few, Entries many, std::span<const Mass> masses, const Related& related) {
  // within[X] becomes the mass of `many` that is related to nothing outside X,
  // and own[X] that of X itself.
  constexpr std::size_t kAll = (std::size_t{1} << kFew) - 1;
  std::array<Mass, kAll + 1> within{};
  std::array<Mass, kAll + 1> own{};
  for (const auto [target, value] : many) {
    std::size_t partners = 0;
    for (std::size_t i = 0; i < kFew; ++i) {
      partners |= static_cast<std::size_t>(related(few[i].target, target)) << i;
    }
    within[partners] += masses[value];
  }
  for (std::size_t i = 0; i < kFew; ++i) {
    const std::size_t bit = std::size_t{1} << i;
    for (std::size_t set = bit; set <= kAll; set = (set + 1) | bit)
      within[set] += within[set ^ bit];
    for (std::size_t set = 0; set < bit; ++set) own[set | bit] = own[set] + masses[few[i].value];
  }
  Mass least = own[kAll];
  for (std::size_t set = 0; set < kAll; ++set) {
    least = std::min(least, own[set] + (within[kAll] - within[set]));
  }
  return least;
}

template <class Related>
Mass FlowFromFewer(Entries few, Entries many, std::span<const Mass> masses,
                   const Related& related) {
  switch (few.size()) {
    case 0:
      return 0;
    case 1:
      return FlowFromOne(few[0], many, masses, related);
    case 2:
      return FlowFromFew<2>(few, many, masses, related);
    case 3:
      return FlowFromFew<3>(few, many, masses, related);
    case 4:
      return FlowFromFew<4>(few, many, masses, related);
    default:
      return FlowFromFew<kLargestClosedForm>(few, many, masses, related);
  }
}

inline bool HasClosedForm(Entries from, Entries to) {
  return std::min(from.size(), to.size()) <= kLargestClosedForm;
}

// related(u, v) says whether mass may flow from target u of `from` to v of `to`.
template <class Related>
Mass ClosedFormFlow(Entries from, Entries to, std::span<const Mass> masses,
                    const Related& related) {
  if (from.size() <= to.size()) return FlowFromFewer(from, to, masses, related);
  return FlowFromFewer(to, from, masses, [&](StateId v, StateId u) { return related(u, v); });
}

}  // namespace epsim::internal

#endif  // EPSIM_CORE_FLOW_CLOSED_FORM_H_
