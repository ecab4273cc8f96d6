#ifndef EPSIM_BASE_RENUMBERING_H_
#define EPSIM_BASE_RENUMBERING_H_

#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

#include "base/interner.h"

namespace epsim::internal {

// Numbers things in the order of their first use, leaving out the unused.
template <class Item>
class Renumbering {
 public:
  explicit Renumbering(std::size_t count) : new_id_(count, kUnused) {}

  template <class ItemOf>
  std::uint32_t operator()(std::uint32_t old_id, const ItemOf& item_of) {
    if (new_id_[old_id] == kUnused) [[unlikely]]
      new_id_[old_id] = items_.Intern(item_of(old_id));
    return new_id_[old_id];
  }
  std::vector<Item> Take() && { return std::move(items_).Take(); }

 private:
  static constexpr std::uint32_t kUnused = UINT32_MAX;

  std::vector<std::uint32_t> new_id_;
  Interner<Item> items_;
};

}  // namespace epsim::internal

#endif  // EPSIM_BASE_RENUMBERING_H_
