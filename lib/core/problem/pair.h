#ifndef EPSIM_CORE_PROBLEM_PAIR_H_
#define EPSIM_CORE_PROBLEM_PAIR_H_

#include <cstdint>
#include <utility>

#include "epsim/model.h"

namespace epsim::internal {

struct Pair {
  StateId s;
  StateId t;

  Pair Flipped() const { return {t, s}; }
  std::uint64_t Key() const { return std::uint64_t{s} << 32U | t; }
  friend auto operator<=>(const Pair&, const Pair&) = default;

  friend std::size_t hash_value(Pair pair) {  // NOLINT(readability-identifier-naming)
    return pair.Key();
  }
};

}  // namespace epsim::internal

#endif  // EPSIM_CORE_PROBLEM_PAIR_H_
