// Masses modulo a prime, where they add up as the fractions do. Modulo 2^64, those with many
// factors of 2 would lose most of their bits.
#ifndef EPSIM_CORE_PARTITION_RESIDUES_H_
#define EPSIM_CORE_PARTITION_RESIDUES_H_

#include <algorithm>
#include <cstdint>
#include <vector>

#include "absl/numeric/int128.h"
#include "base/number/mass_table.h"

namespace epsim::internal::residue {

inline constexpr std::uint64_t kPrime = (std::uint64_t{1} << 61U) - 1;

inline std::uint64_t Of(std::uint64_t x) {
  x = (x & kPrime) + (x >> 61U);
  return std::min(x, x - kPrime);
}

// sum + a * b, where the factors are below 2^62 and 2^61, and `sum` is below 2^62.
inline std::uint64_t PlusProduct(std::uint64_t sum, std::uint64_t a, std::uint64_t b) {
  const absl::uint128 product = absl::uint128(a) * b;
  return Of(sum + (absl::Uint128Low64(product) & kPrime) + absl::Uint128Low64(product >> 61));
}

// By ValueId, up to a common factor. If the prime divides a denominator, all are 0.
std::vector<std::uint64_t> OfMasses(const MassTable& masses);

}  // namespace epsim::internal::residue

#endif  // EPSIM_CORE_PARTITION_RESIDUES_H_
