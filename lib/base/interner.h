// Dense numbers for distinct things, in order of first appearance.
#ifndef EPSIM_BASE_INTERNER_H_
#define EPSIM_BASE_INTERNER_H_

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <type_traits>
#include <utility>
#include <vector>

#include "base/tables.h"
#include "base/text.h"

namespace epsim::internal {

template <class Item, class Hash = HashOfKey<Item>>
class Interner {
  using Key = std::conditional_t<kIsText<Item>, std::string_view, const Item&>;

 public:
  std::optional<std::uint32_t> Find(Key item) const {
    const auto found = ids_.find(item);
    return found == ids_.end() ? std::nullopt : std::optional(found->second);
  }

  std::uint32_t Intern(Key item) {
    if (const auto known = Find(item)) return *known;
    items_.emplace_back(item);
    try {
      return ids_.emplace(items_.back(), size() - 1).first->second;
    } catch (...) {
      items_.pop_back();
      throw;
    }
  }

  // Forgets all but the first `count` items.
  void Truncate(std::size_t count) {
    for (; items_.size() > count; items_.pop_back()) ids_.erase(items_.back());
  }

  const Item& operator[](std::uint32_t id) const { return items_[id]; }
  std::uint32_t size() const { return static_cast<std::uint32_t>(items_.size()); }
  const std::vector<Item>& items() const { return items_; }
  std::vector<Item> Take() && { return std::move(items_); }

 private:
  std::vector<Item> items_;
  HashMap<Item, std::uint32_t, Hash> ids_;
};

// Adds `name`, with as many primes after it as it takes to be new.
inline std::uint32_t AddUnusedName(Interner<std::string>& names, std::string name) {
  while (names.Find(name)) name += '\'';
  return names.Intern(name);
}

}  // namespace epsim::internal

#endif  // EPSIM_BASE_INTERNER_H_
