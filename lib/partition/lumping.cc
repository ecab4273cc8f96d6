#include "partition/lumping.h"

namespace epsim::internal {
namespace {

// Arithmetic modulo a prime: modulo 2^64, masses with many factors of 2 would
// lose most of their bits.
constexpr std::uint64_t kPrime = (std::uint64_t{1} << 61U) - 1;

std::uint64_t ModPrime(absl::uint128 x) {
  const std::uint64_t low = absl::Uint128Low64(x);
  std::uint64_t sum =
      (low & kPrime) + (absl::Uint128Low64(x >> 61) & kPrime) + absl::Uint128Low64(x >> 122);
  sum = (sum & kPrime) + (sum >> 61U);
  return sum >= kPrime ? sum - kPrime : sum;
}

std::uint64_t Weight(BlockId block) { return Mix(block) >> 4U; }

std::uint64_t Times(std::uint64_t a, std::uint64_t b) { return ModPrime(absl::uint128(a) * b); }

std::uint64_t ResidueOf(const Integer& value) {
  return value.BitLength() <= Integer::kSmallBits
             ? ModPrime(static_cast<absl::uint128>(value.small()))
             : absl::Int128Low64((value % kPrime).small());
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

// One inversion, of the product of all denominators, serves them all. If the prime divides one,
// every residue is 0, and the exact check sends the caller another way.
std::vector<std::uint64_t> ResiduesOf(const MassTable& masses) {
  std::vector<std::uint64_t> residues(masses.size());
  if (masses.all_whole()) {
    for (const ValueId id : Ids(masses.size()))
      residues[id] = static_cast<std::uint64_t>(masses[id]);
    return residues;
  }
  std::uint64_t product = 1;
  for (const ValueId id : Ids(masses.size())) {
    residues[id] = Times(product, ResidueOf(Numerator(masses.exact(id))));
    product = Times(product, ResidueOf(Denominator(masses.exact(id))));
  }
  std::uint64_t inverse = InverseOf(product);
  for (const ValueId id : Ids(masses.size()) | std::views::reverse) {
    residues[id] = Times(residues[id], inverse);
    inverse = Times(inverse, ResidueOf(Denominator(masses.exact(id))));
  }
  return residues;
}

}  // namespace

Lumping::Lumping(const Graph& graph, const MassTable& masses, Context& context)
    : graph_(graph), context_(context), residues_(ResiduesOf(masses)), refinement_(graph, context) {
  std::vector<StateId> wide;
  std::ranges::copy_if(graph.states(), std::back_inserter(wide),
                       [&](StateId s) { return IsWide(s); });
  if (wide.empty()) return;
  wide_inflows_.emplace(graph, std::span(wide), context, Inflow::Of);
  wide_colours_.emplace(graph, context);
  for (const StateId state : wide)
    wide_colours_->Start(state, [&](ChoiceId c) { return Colour(c); });
}

inline std::uint64_t Lumping::Colour(ChoiceId choice) const {
  absl::uint128 sum = graph_.action(choice) * 0xBF58476D1CE4E5B9;
  for (const auto [target, value] : graph_.entries(choice)) {
    sum += absl::uint128(residues_[value]) * Weight(refinement_.blocks().block_of(target));
    if (absl::Uint128High64(sum) >> 63U != 0) [[unlikely]]
      sum = ModPrime(sum);
  }
  return ModPrime(sum);
}

inline std::uint64_t Lumping::Signature(StateId state) const {
  if (wide_colours_ && IsWide(state)) return wide_colours_->Signature(state);
  const IdRange choices = graph_.choices(state);
  if (choices.size() == 1) return Mix(Colour(choices[0]));
  std::array<std::uint64_t, kWidestToSign> colours;  // NOLINT(*-member-init)
  for (const std::uint32_t i : Ids(choices.size())) colours[i] = Colour(choices[i]);
  return SetHash(std::span(colours).first(choices.size()));
}

void Lumping::Recolour(std::span<const StateId> moved) {
  for (const StateId state : moved) {
    for (const auto [source, choice, value] : (*wide_inflows_)[state]) {
      const BlockId block = refinement_.blocks().block_of(state);
      const std::uint64_t change =
          Weight(block) + kPrime - Weight(refinement_.blocks().parent(block));
      const absl::uint128 colour =
          absl::uint128(residues_[value]) * change + (*wide_colours_)[choice];
      wide_colours_->Set(source, choice, ModPrime(colour));
    }
  }
}

std::vector<StateId> Lumping::Run() {
  context_.Enter("quotient");
  std::vector signers(context_.threads(), [this](StateId state) { return Signature(state); });
  while (!refinement_.done()) {
    context_.Poll(refinement_.blocks().touched().size());
    const std::span<const StateId> moved = refinement_.Round(std::span(signers));
    if (wide_inflows_) Recolour(moved);
  }
  return refinement_.blocks().Classes();
}

}  // namespace epsim::internal
