// Hash tables. Boost's stay whole when an allocation fails, which Abseil's do not.
// Growing moves the elements, and their order differs from run to run.
#ifndef EPSIM_BASE_TABLES_H_
#define EPSIM_BASE_TABLES_H_

#include <boost/unordered/unordered_flat_map.hpp>
#include <boost/unordered/unordered_flat_set.hpp>
#include <cstddef>
#include <functional>
#include <string>
#include <string_view>
#include <type_traits>

#include "absl/hash/hash.h"
#include "absl/strings/string_view.h"

namespace epsim::internal {

// Hashes and compares strings and views alike, so that a lookup copies nothing.
struct ByText {
  using is_transparent = void;  // NOLINT(readability-identifier-naming)

  template <class Text>
  static absl::string_view View(const Text& text) {
    if constexpr (std::is_convertible_v<const Text&, absl::string_view>) {
      return text;
    } else {
      return {text.data(), text.size()};
    }
  }
  template <class Text>
  std::size_t operator()(const Text& text) const {
    return absl::HashOf(View(text));
  }
  template <class A, class B>
  bool operator()(const A& a, const B& b) const {
    return View(a) == View(b);
  }
};

template <class Key>
inline constexpr bool kIsText =
    std::is_same_v<Key, std::string> || std::is_same_v<Key, std::string_view> ||
    std::is_same_v<Key, absl::string_view>;

template <class Key>
using HashOfKey = std::conditional_t<kIsText<Key>, ByText, absl::Hash<Key>>;
template <class Key>
using EqualKeys = std::conditional_t<kIsText<Key>, ByText, std::equal_to<Key>>;

template <class Key, class Value, class Hash = HashOfKey<Key>, class Equal = EqualKeys<Key>>
using HashMap = boost::unordered_flat_map<Key, Value, Hash, Equal>;

template <class Key, class Hash = HashOfKey<Key>, class Equal = EqualKeys<Key>>
using HashSet = boost::unordered_flat_set<Key, Hash, Equal>;

}  // namespace epsim::internal

#endif  // EPSIM_BASE_TABLES_H_
