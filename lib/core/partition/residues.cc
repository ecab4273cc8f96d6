#include "core/partition/residues.h"

#include "model/graph.h"

namespace epsim::internal::residue {
namespace {

std::uint64_t Times(std::uint64_t a, std::uint64_t b) { return PlusProduct(0, a, b); }

std::uint64_t OfInteger(const Integer& value) {
  if (value.BitLength() > Integer::kSmallBits) return absl::Int128Low64((value % kPrime).small());
  const auto bits = static_cast<absl::uint128>(value.small());
  // 2^64 is 8.
  return PlusProduct(Of(absl::Uint128Low64(bits)), Of(absl::Uint128High64(bits)), 8);
}

// By Fermat's little theorem.
std::uint64_t InverseOf(std::uint64_t residue) {
  std::uint64_t inverse = 1;
  for (std::uint64_t exponent = kPrime - 2; exponent != 0; exponent /= 2) {
    if (exponent % 2 != 0) inverse = Times(inverse, residue);
    residue = Times(residue, residue);
  }
  return inverse;
}

}  // namespace

// One inversion, of the product of all denominators, serves them all.
std::vector<std::uint64_t> OfMasses(const MassTable& masses) {
  std::vector<std::uint64_t> residues = LargeVector<std::uint64_t>(masses.size());
  if (masses.all_whole()) {
    for (const ValueId id : Ids(masses.size()))
      residues[id] = Of(static_cast<std::uint64_t>(masses[id]));
    return residues;
  }
  std::uint64_t product = 1;
  for (const ValueId id : Ids(masses.size())) {
    residues[id] = Times(product, OfInteger(Numerator(masses.exact(id))));
    product = Times(product, OfInteger(Denominator(masses.exact(id))));
  }
  std::uint64_t inverse = InverseOf(product);
  for (const ValueId id : Ids(masses.size()) | std::views::reverse) {
    residues[id] = Times(residues[id], inverse);
    inverse = Times(inverse, OfInteger(Denominator(masses.exact(id))));
  }
  return residues;
}

}  // namespace epsim::internal::residue
