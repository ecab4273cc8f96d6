// Large tables that are read in no order.
#ifndef EPSIM_BASE_LARGE_H_
#define EPSIM_BASE_LARGE_H_

#include <algorithm>
#include <cstddef>
#include <vector>

#include "base/context.h"

namespace epsim::internal {

// Asks the system for large pages, which take far fewer faults and address translations. It must
// precede the first write, and does nothing for a small table.
void AdviseLargePages(void* memory, std::size_t bytes);

// For a table that is about to be written whole. If it is too small for large pages, asks for its
// pages in one call, which costs about a third less than a fault for each.
void MapAhead(void* memory, std::size_t bytes);

template <class Item>
void ReserveLarge(std::vector<Item>& items, std::size_t count) {
  if (count <= items.capacity()) return;
  items.reserve(count);
  AdviseLargePages(items.data(), count * sizeof(Item));
}

template <class Item>
std::vector<Item> LargeVector(std::size_t count, const Item& value = {}) {
  std::vector<Item> items;
  ReserveLarge(items, count);
  MapAhead(items.data(), count * sizeof(Item));
  items.assign(count, value);
  return items;
}

// For tables that grow with the pairs, whose first write can take seconds: it polls in between.
template <class Item>
std::vector<Item> LargeVector(std::size_t count, const Item& value, Context& context) {
  constexpr std::size_t kItemsPerPoll = (std::size_t{4} << 20U) / sizeof(Item);
  std::vector<Item> items;
  ReserveLarge(items, count);
  while (items.size() < count) {
    if (!items.empty()) context.Poll(kItemsPerPoll);
    items.resize(std::min(count, items.size() + kItemsPerPoll), value);
  }
  return items;
}

}  // namespace epsim::internal

#endif  // EPSIM_BASE_LARGE_H_
