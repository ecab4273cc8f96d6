// Hash tables. robin-map's stay whole when an allocation fails, which Abseil's do not, and Boost
// has no flat ones before 1.81. Inserting or erasing moves the elements, and nothing may depend on
// their order. A value is changed through an iterator's `value()`.
#ifndef EPSIM_BASE_TABLES_H_
#define EPSIM_BASE_TABLES_H_

#include <tsl/robin_map.h>
#include <tsl/robin_set.h>

#include <algorithm>
#include <cstddef>
#include <functional>
#include <string>
#include <string_view>
#include <type_traits>

#include "base/hash.h"

namespace epsim::internal {

// Hashes strings and views alike, so that a lookup copies nothing.
struct ByText {
  using is_transparent = void;  // NOLINT(readability-identifier-naming)

  std::size_t operator()(std::string_view text) const {
    return HashOf(std::hash<std::string_view>()(text));
  }
};

template <class Key>
struct ByValue {
  std::size_t operator()(const Key& key) const { return HashOf(key); }
};

template <class Key>
inline constexpr bool kIsText =
    std::is_same_v<Key, std::string> || std::is_same_v<Key, std::string_view>;

template <class Key>
using HashOfKey = std::conditional_t<kIsText<Key>, ByText, ByValue<Key>>;
template <class Key>
using EqualKeys = std::conditional_t<kIsText<Key>, std::equal_to<>, std::equal_to<Key>>;

// The default of one half would take nearly twice the memory.
template <class Table>
struct DenseTable : Table {
  DenseTable() : DenseTable(0) {}
  template <class... Functions>
  explicit DenseTable(std::size_t buckets, const Functions&... functions)
      : Table(buckets, functions...) {
    this->max_load_factor(0.8F);
  }

  // Without what the elements own. A bucket holds an element and its probe length.
  std::size_t Bytes() const {
    using Element = typename Table::value_type;
    return this->bucket_count() * (sizeof(Element) + std::max<std::size_t>(4, alignof(Element)));
  }
};

template <class Key, class Value, class Hash = HashOfKey<Key>, class Equal = EqualKeys<Key>>
using HashMap = DenseTable<tsl::robin_map<Key, Value, Hash, Equal>>;

template <class Key, class Hash = HashOfKey<Key>, class Equal = EqualKeys<Key>>
using HashSet = DenseTable<tsl::robin_set<Key, Hash, Equal>>;

}  // namespace epsim::internal

#endif  // EPSIM_BASE_TABLES_H_
