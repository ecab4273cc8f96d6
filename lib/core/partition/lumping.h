// The coarsest partition in which the states of a block have the same choices,
// up to the blocks: partition refinement at epsilon = 0, in O(m log n).
//
// A choice's colour is a linear hash of its masses by block, modulo a prime, where
// residues add up as the fractions do. A collision can only leave a block too coarse; whoever
// builds the quotient compares exactly.
#ifndef EPSIM_CORE_PARTITION_LUMPING_H_
#define EPSIM_CORE_PARTITION_LUMPING_H_

#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "base/number/mass_table.h"
#include "core/partition/peeling.h"
#include "epsim/question.h"

namespace epsim::internal {

class Lumping {
 public:
  Lumping(const Graph& graph, const MassTable& masses, Context& context, const Tuning& tuning = {});
  ~Lumping();

  // Each state's class, numbered in the order of first states. If the context
  // stops it, a later call goes on from there.
  std::vector<StateId> Run();

 private:
  class Rounds;

  std::vector<StateId> WithPeeled(const Peeling& peeling, std::span<const StateId> core_classes);

  const Graph& graph_;
  Context& context_;
  std::vector<std::uint64_t> residues_;  // Of the masses, by ValueId.
  std::optional<Peeling> peeling_;
  Reservation memory_;
  std::unique_ptr<Rounds> rounds_;  // On the core, or else on the whole graph.
};

}  // namespace epsim::internal

#endif  // EPSIM_CORE_PARTITION_LUMPING_H_
