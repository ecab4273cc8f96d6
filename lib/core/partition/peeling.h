// Parts the states that no cycle leads to from the others, the core.
//
// Such states need no refinement: once the classes of its successors are final, one signature
// gives a state its own. In a protocol that always ends, the core is only the final states.
#ifndef EPSIM_CORE_PARTITION_PEELING_H_
#define EPSIM_CORE_PARTITION_PEELING_H_

#include <optional>
#include <vector>

#include "model/graph.h"

namespace epsim::internal {

struct Peeling {
  std::vector<StateId> peeled;       // Each comes after those of its successors that are here.
  std::vector<StateId> core_states;  // No transition leaves them.
  Graph core;                        // Its state i is core_states[i].

  std::size_t Bytes() const { return core.Bytes() + BytesOf(peeled, core_states); }
};

// Nothing, if too few states would be peeled to pay for a copy of the core.
std::optional<Peeling> Peel(const Graph& graph, Context& context);

}  // namespace epsim::internal

#endif  // EPSIM_CORE_PARTITION_PEELING_H_
