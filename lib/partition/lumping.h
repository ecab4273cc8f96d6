// The coarsest partition in which the states of a block have the same choices,
// up to the blocks: partition refinement at epsilon = 0, in O(m log n).
//
// A choice's colour is a linear hash of its masses by block, modulo a prime, where
// residues add up as the fractions do. A collision can only leave a block too coarse; whoever
// builds the quotient compares exactly.
#ifndef EPSIM_PARTITION_LUMPING_H_
#define EPSIM_PARTITION_LUMPING_H_

#include <cstdint>
#include <optional>
#include <vector>

#include "number/mass_table.h"
#include "partition/colours.h"
#include "partition/signature_refinement.h"

namespace epsim::internal {

class Lumping {
 public:
  Lumping(const Graph& graph, const MassTable& masses, Context& context);

  // Each state's class, numbered in the order of first states. If the context
  // stops it, a later call goes on from there.
  std::vector<StateId> Run();

 private:
  static constexpr std::size_t kWidestToSign = 64;

  bool IsWide(StateId state) const { return graph_.Width(state) > kWidestToSign; }
  std::uint64_t Colour(ChoiceId choice) const;
  std::uint64_t Signature(StateId state) const;
  void Recolour(std::span<const StateId> moved);

  const Graph& graph_;
  Context& context_;
  std::vector<std::uint64_t> residues_;  // Of the masses, by ValueId.
  SignatureRefinement refinement_;
  // A wide state is not signed from nothing each time. Its colours are kept, and
  // a move costs one multiplication for each of its entries that is affected.
  std::optional<Predecessors<Inflow>> wide_inflows_;
  std::optional<Colours> wide_colours_;
};

}  // namespace epsim::internal

#endif  // EPSIM_PARTITION_LUMPING_H_
