#include "analysis/kantorovich/schedule.h"

#include <algorithm>
#include <numeric>

#include "base/graph/components.h"

namespace epsim::internal::kantorovich {

Schedule::Schedule(const Product& product, Context& context) {
  context.Enter("components");
  // By pair: the number of levels up to its own, or 0 if it has none.
  std::vector<std::uint32_t> heights = LargeVector<std::uint32_t>(product.size(), 0);
  const auto is_open = [&](PairId id) {
    return !product.IsFrontier(id) && product.lower()[id] < product.upper()[id];
  };
  const auto add = [&](std::span<PairId> members) {
    std::uint32_t level = 0;
    bool has_cycle = members.size() > 1;
    for (const PairId id : members) {
      for (const PairId next : product.cells(id)) {
        level = std::max(level, heights[next]);
        has_cycle |= next == id;
      }
    }
    for (const PairId id : members) heights[id] = level + 1;
    if (!has_cycle) return;
    std::ranges::sort(members, std::greater());
    components_.push_back({level, static_cast<std::uint32_t>(members_.size()),
                           static_cast<std::uint32_t>(members.size())});
    members_.insert(members_.end(), members.begin(), members.end());
  };
  // Starting from the last pair, a product without cycles mostly takes no descent at all.
  ForEachComponent(
      product.size(), Ids(product.size()) | std::views::reverse, is_open,
      [&](PairId id) { return product.cells(id); }, std::identity(), context, add);
  std::ranges::stable_sort(components_, {}, &Component::level);
  const std::uint32_t levels = std::ranges::max(heights);
  for (const PairId id : members_) heights[id] = 0;

  // A counting sort, in which each entry ends as the start of the next level.
  first_single_.resize(levels + 2);
  for (const std::uint32_t height : heights) {
    if (height != 0) ++first_single_[height + 1];
  }
  std::partial_sum(first_single_.begin(), first_single_.end(), first_single_.begin());
  singles_ = LargeVector<PairId>(first_single_.back(), 0, context);
  for (const PairId id : Ids(heights.size())) {
    if (heights[id] != 0) singles_[first_single_[heights[id]]++] = id;
  }
  first_single_.pop_back();

  places_ = std::move(heights);
  std::ranges::fill(places_, kNone);
  for (const std::uint32_t place : Ids(members_.size())) places_[members_[place]] = place;
}

std::vector<Cycle> Schedule::cycles(std::size_t level) const {
  std::vector<Cycle> cycles;
  for (const Component& component :
       std::ranges::equal_range(components_, level, {}, &Component::level)) {
    cycles.push_back(
        {std::span(members_).subspan(component.first, component.size), places_, component.first});
  }
  return cycles;
}

}  // namespace epsim::internal::kantorovich
