// The order in which pairs are settled: by the strongly connected components of the product.
#ifndef EPSIM_ANALYSIS_KANTOROVICH_SCHEDULE_H_
#define EPSIM_ANALYSIS_KANTOROVICH_SCHEDULE_H_

#include <algorithm>
#include <span>
#include <vector>

#include "analysis/kantorovich/product.h"

namespace epsim::internal::kantorovich {

// A component with a cycle.
struct Cycle {
  std::span<const PairId> members;        // The latest met come first, as values flow from there.
  std::span<const std::uint32_t> places;  // By pair.
  std::uint32_t first_place;

  // Among the members, or at least their number.
  std::uint32_t PositionOf(PairId id) const { return places[id] - first_place; }
  // Whether holds(pair) for every pair that the members lead to, but for themselves.
  template <class Holds>
  bool AllExits(const Product& product, Holds holds) const {
    return std::ranges::all_of(members, [&](PairId id) {
      return std::ranges::all_of(product.cells(id), [&](PairId next) {
        return PositionOf(next) < members.size() || holds(next);
      });
    });
  }
};

// It has the expanded pairs whose bounds differ. Each leads only to its own component and to lower
// levels, so the components of a level can be worked side by side.
class Schedule {
 public:
  Schedule(const Product& product, Context& context);

  std::size_t level_count() const { return first_single_.size() - 1; }
  // The pairs that lie on no cycle.
  std::span<const PairId> singles(std::size_t level) const {
    return std::span(singles_).subspan(first_single_[level],
                                       first_single_[level + 1] - first_single_[level]);
  }
  std::vector<Cycle> cycles(std::size_t level) const;

 private:
  struct Component {
    std::uint32_t level;
    std::uint32_t first;
    std::uint32_t size;
  };

  std::vector<PairId> singles_;
  std::vector<std::uint32_t> first_single_;
  std::vector<PairId> members_;
  std::vector<Component> components_;  // By level.
  std::vector<std::uint32_t> places_;  // By pair: its index in `members_`, or kNone.
};

}  // namespace epsim::internal::kantorovich

#endif  // EPSIM_ANALYSIS_KANTOROVICH_SCHEDULE_H_
