// The maximum flow between two choices when one of them has few targets: the
// least cut over all subsets of those, without any network.
#ifndef EPSIM_FLOW_CLOSED_FORM_H_
#define EPSIM_FLOW_CLOSED_FORM_H_

#include <algorithm>
#include <array>
#include <cstddef>

#include "model/graph.h"

namespace epsim::internal {

inline constexpr std::size_t kLargestClosedForm = 4;

template <class Mass, class Related>
Mass FlowFromOne(Entry one, Entries many, const Masses<Mass>& masses, const Related& related) {
  Mass reached = 0;
  for (const auto [target, value] : many) {
    if (related(one.target, target)) reached += masses[value];
  }
  return std::min(masses[one.value], reached);
}

template <class Mass, class Related>
Mass FlowFromTwo(Entries two, Entries many, const Masses<Mass>& masses, const Related& related) {
  Mass by_first = 0;
  Mass by_second = 0;
  Mass by_either = 0;
  for (const auto [target, value] : many) {
    const bool first = related(two[0].target, target);
    const bool second = related(two[1].target, target);
    if (first) by_first += masses[value];
    if (second) by_second += masses[value];
    if (first || second) by_either += masses[value];
  }
  const Mass apart = std::min(masses[two[0].value], by_first) +  //
                     std::min(masses[two[1].value], by_second);
  return std::min(apart, by_either);
}

template <class Mass, class Related>
Mass FlowFromFew(Entries few, Entries many, const Masses<Mass>& masses, const Related& related) {
  // within[X] becomes the mass of `many` that is related to nothing outside X,
  // and own[X] that of X itself.
  std::array<Mass, std::size_t{1} << kLargestClosedForm> within{};
  std::array<Mass, std::size_t{1} << kLargestClosedForm> own{};
  for (const auto [target, value] : many) {
    std::size_t partners = 0;
    for (std::size_t i = 0; i < few.size(); ++i) {
      if (related(few[i].target, target)) partners |= std::size_t{1} << i;
    }
    within[partners] += masses[value];
  }
  const std::size_t all = (std::size_t{1} << few.size()) - 1;
  for (std::size_t i = 0; i < few.size(); ++i) {
    const std::size_t bit = std::size_t{1} << i;
    for (std::size_t set = bit; set <= all; set = (set + 1) | bit) {
      within[set] += within[set ^ bit];
      own[set] += masses[few[i].value];
    }
  }
  Mass least = own[all];
  for (std::size_t set = 0; set < all; ++set) {
    least = std::min<Mass>(least, own[set] + (within[all] - within[set]));
  }
  return least;
}

inline bool HasClosedForm(Entries from, Entries to) {
  return std::min(from.size(), to.size()) <= kLargestClosedForm;
}

// related(u, v) says whether mass may flow from target u of `from` to v of `to`.
template <class Mass, class Related>
Mass ClosedFormFlow(Entries from, Entries to, const Masses<Mass>& masses, const Related& related) {
  const auto converse = [&](StateId v, StateId u) { return related(u, v); };
  if (from.size() == 1) return FlowFromOne(from[0], to, masses, related);
  if (to.size() == 1) return FlowFromOne(to[0], from, masses, converse);
  if (from.size() == 2) return FlowFromTwo(from, to, masses, related);
  if (to.size() == 2) return FlowFromTwo(to, from, masses, converse);
  return from.size() <= to.size() ? FlowFromFew(from, to, masses, related)
                                  : FlowFromFew(to, from, masses, converse);
}

template <class Mass>
Mass TotalMass(Entries entries, const Masses<Mass>& masses) {
  Mass total = 0;
  for (const Entry entry : entries) total += masses[entry.value];
  return total;
}

}  // namespace epsim::internal

#endif  // EPSIM_FLOW_CLOSED_FORM_H_
