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

}  // namespace

Lumping::Lumping(const Graph& graph, const MassTable& masses, Context& context)
    : graph_(graph), context_(context), blocks_(graph, context) {
  for (const ValueId id : Ids(masses.size())) {
    residues_.push_back(absl::Int128Low64((masses[id] % kPrime).small()));
  }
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
    sum += absl::uint128(residues_[value]) * Weight(blocks_.block_of(target));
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
      const BlockId block = blocks_.block_of(state);
      const std::uint64_t change = Weight(block) + kPrime - Weight(blocks_.parent(block));
      const absl::uint128 colour =
          absl::uint128(residues_[value]) * change + (*wide_colours_)[choice];
      wide_colours_->Set(source, choice, ModPrime(colour));
    }
  }
}

std::vector<StateId> Lumping::Run() {
  context_.Enter("quotient");
  std::vector signers(context_.threads(), [this](StateId state) { return Signature(state); });
  while (!blocks_.done()) {
    context_.Poll(blocks_.dirty_count());
    const std::span<const StateId> moved = blocks_.Round(std::span(signers));
    if (wide_inflows_) Recolour(moved);
  }
  return std::move(blocks_).Classes();
}

}  // namespace epsim::internal
