#include "partition/lumping.h"

namespace epsim::internal {
namespace {

// Arithmetic modulo a prime: modulo 2^64, masses with many factors of 2 would
// lose most of their bits.
constexpr std::uint64_t kPrime = (std::uint64_t{1} << 61U) - 1;

std::uint64_t Reduce(std::uint64_t x) {
  x = (x & kPrime) + (x >> 61U);
  return x >= kPrime ? x - kPrime : x;
}

std::uint64_t MultiplyAdd(std::uint64_t a, std::uint64_t b, std::uint64_t sum) {
  const absl::uint128 product = absl::uint128(a) * b;
  return Reduce(sum + (absl::Uint128Low64(product) & kPrime) + absl::Uint128Low64(product >> 61));
}

std::uint64_t Weight(BlockId block) { return Reduce(Mix(block)); }

std::vector<std::uint64_t> Residues(const MassTable& masses) {
  std::vector<std::uint64_t> residues;
  for (const ValueId id : Ids(masses.size())) {
    residues.push_back(absl::Int128Low64((masses[id] % kPrime).small()));
  }
  return residues;
}

}  // namespace

Lumping::Lumping(const Graph& graph, const MassTable& masses, Context& context)
    : graph_(graph),
      context_(context),
      residues_(Residues(masses)),
      states_(graph, context),
      colours_(graph, context, [this](ChoiceId choice) { return FirstColour(choice); }),
      inflows_(InflowsOf(graph, context)),
      announced_(states_.block_count()) {
  states_.TouchAll();
}

std::uint64_t Lumping::FirstColour(ChoiceId choice) const {
  std::uint64_t colour = Reduce(Mix(~std::uint64_t{graph_.action(choice)}));
  for (const auto [target, value] : graph_.entries(choice)) {
    colour = MultiplyAdd(residues_[value], Weight(states_.block_of(target)), colour);
  }
  return colour;
}

void Lumping::Announce(BlockId block) {
  const std::uint64_t change = Reduce(Weight(block) + kPrime - Weight(states_.parent(block)));
  const std::span<const StateId> members = states_.members(block);
  moved_.assign(members.begin(), members.end());  // Touching reorders them.
  for (const StateId state : moved_) {
    for (const auto [source, choice, value] : inflows_[state]) {
      if (states_.Touch(source)) {
        colours_.Set(source, choice, MultiplyAdd(residues_[value], change, colours_[choice]));
      }
    }
  }
}

const Partition& Lumping::Run() {
  context_.Enter("quotient");
  while (states_.AnyTouched() || announced_ < states_.block_count()) {
    while (announced_ < states_.block_count()) {
      Announce(announced_++);
      context_.Poll(moved_.size());
    }
    states_.SplitBySignature([this](StateId state) { return colours_.Signature(state); });
  }
  return states_;
}

}  // namespace epsim::internal
