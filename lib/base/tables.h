// Hash tables. Boost's stay whole when an allocation fails, which Abseil's do not.
// Growing moves the elements, and nothing may depend on their order.
#ifndef EPSIM_BASE_TABLES_H_
#define EPSIM_BASE_TABLES_H_

#include <boost/unordered/unordered_flat_map.hpp>
#include <boost/unordered/unordered_flat_set.hpp>
#include <cstddef>
#include <functional>
#include <string>
#include <string_view>
#include <type_traits>

#include "base/hash.h"

namespace epsim::internal {

// Hashes and compares strings and views alike, so that a lookup copies nothing.
struct ByText {
  using is_transparent = void;  // NOLINT(readability-identifier-naming)
  using is_avalanching = void;  // NOLINT(readability-identifier-naming)

  std::size_t operator()(std::string_view text) const {
    return HashOf(std::hash<std::string_view>()(text));
  }
  bool operator()(std::string_view a, std::string_view b) const { return a == b; }
};

template <class Key>
struct ByValue {
  using is_avalanching = void;  // NOLINT(readability-identifier-naming)

  std::size_t operator()(const Key& key) const { return HashOf(key); }
};

template <class Key>
inline constexpr bool kIsText =
    std::is_same_v<Key, std::string> || std::is_same_v<Key, std::string_view>;

template <class Key>
using HashOfKey = std::conditional_t<kIsText<Key>, ByText, ByValue<Key>>;
template <class Key>
using EqualKeys = std::conditional_t<kIsText<Key>, ByText, std::equal_to<Key>>;

template <class Key, class Value, class Hash = HashOfKey<Key>, class Equal = EqualKeys<Key>>
using HashMap = boost::unordered_flat_map<Key, Value, Hash, Equal>;

template <class Key, class Hash = HashOfKey<Key>, class Equal = EqualKeys<Key>>
using HashSet = boost::unordered_flat_set<Key, Hash, Equal>;

}  // namespace epsim::internal

#endif  // EPSIM_BASE_TABLES_H_
