// Hashing for tables. It has no seed that varies, as a model and its tables may pass between two
// copies of the library in one process. A type of ours takes part through a function `hash_value`,
// as Boost asks.
#ifndef EPSIM_BASE_HASH_H_
#define EPSIM_BASE_HASH_H_

#include <boost/container_hash/hash.hpp>
#include <cstddef>
#include <cstdint>

#include "absl/numeric/int128.h"

namespace epsim::internal {

// Every bit of the result depends on all of `values`.
template <class... Values>
std::size_t HashOf(const Values&... values) {
  const auto fold = [](std::uint64_t word) {
    const absl::uint128 product = absl::uint128{word} * std::uint64_t{0x9E3779B97F4A7C15};
    return absl::Uint128High64(product) ^ absl::Uint128Low64(product);
  };
  std::uint64_t state = 0x243F6A8885A308D3;
  ((state = fold(state + boost::hash<Values>()(values))), ...);
  return state;
}

}  // namespace epsim::internal

#endif  // EPSIM_BASE_HASH_H_
