// Hashing that gives the same values on every run and platform, so that work
// which depends on them is repeatable.
#ifndef EPSIM_BASE_MIX_H_
#define EPSIM_BASE_MIX_H_

#include <cstdint>

namespace epsim::internal {

// A bijection that spreads every bit over the word, with SplitMix64's constants.
constexpr std::uint64_t Mix(std::uint64_t x) {
  x += 0x9E3779B97F4A7C15;
  x = (x ^ (x >> 30U)) * 0xBF58476D1CE4E5B9;
  x = (x ^ (x >> 27U)) * 0x94D049BB133111EB;
  return x ^ (x >> 31U);
}

}  // namespace epsim::internal

#endif  // EPSIM_BASE_MIX_H_
