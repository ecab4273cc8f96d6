// The coarsest partition in which the states of a block have the same choices,
// up to the blocks: partition refinement at epsilon = 0, in O(m log n).
//
// A choice's colour is a linear hash of its masses by block, so moving a state
// costs one multiplication for each entry that leads to it. A collision can
// only leave a block too coarse; whoever builds the quotient compares exactly.
#ifndef EPSIM_PARTITION_LUMPING_H_
#define EPSIM_PARTITION_LUMPING_H_

#include <cstdint>
#include <vector>

#include "model/predecessors.h"
#include "partition/colours.h"
#include "partition/partition.h"

namespace epsim::internal {

class Lumping {
 public:
  Lumping(const Graph& graph, const MassTable& masses, Context& context);

  // If the context stops it, a later call goes on from there.
  const Partition& Run();

 private:
  std::uint64_t FirstColour(ChoiceId choice) const;
  void Announce(BlockId block);

  const Graph& graph_;
  Context& context_;
  std::vector<std::uint64_t> residues_;  // Of the masses, by ValueId.
  StatePartition states_;
  Colours colours_;
  Predecessors<Inflow> inflows_;
  BlockId announced_;  // The colours reflect all blocks before this one.
  std::vector<StateId> moved_;
};

}  // namespace epsim::internal

#endif  // EPSIM_PARTITION_LUMPING_H_
