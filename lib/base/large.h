// Large tables that are read in no order.
#ifndef EPSIM_BASE_LARGE_H_
#define EPSIM_BASE_LARGE_H_

#include <cstddef>
#include <vector>

namespace epsim::internal {

// Asks the system for large pages, which take far fewer faults and address translations. It must
// precede the first write, and does nothing for a small table.
void AdviseLargePages(void* memory, std::size_t bytes);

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
  items.assign(count, value);
  return items;
}

}  // namespace epsim::internal

#endif  // EPSIM_BASE_LARGE_H_
