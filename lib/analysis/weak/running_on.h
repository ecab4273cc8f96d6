// Lets each choice run on through the forced states that have the labels of its source.
//
// A state of a weak quotient is forced if its only choice is hidden, and no loop. They are taken by
// components, successors first, and eliminated within each by least fill.
#ifndef EPSIM_ANALYSIS_WEAK_RUNNING_ON_H_
#define EPSIM_ANALYSIS_WEAK_RUNNING_ON_H_

#include <cstdint>
#include <optional>
#include <vector>

#include "model/graph.h"

namespace epsim::internal {

struct Arithmetic {
  // Masses are rounded down to so many binary places; 0 keeps them exact.
  unsigned bits = 0;
  std::int64_t most_work = INT64_MAX;  // Of exact numbers, as WorkWith counts it.
};
inline constexpr unsigned kBitsOfWordArithmetic = 62;

bool IsForced(const Graph& graph, StateId state, ActionId hidden);
// Whether some choice would run on.
bool CanRunOn(const Graph& graph, ActionId hidden);

// The states keep their numbers. A forced one that is not `kept`, and that no step with a change of
// labels leads to, loses its choice. Nothing if it takes too much work.
std::optional<Graph> RunOn(const Graph& graph, MassTable& masses, ActionId hidden,
                           std::span<const StateId> kept, const Arithmetic& arithmetic,
                           Context& context);

}  // namespace epsim::internal

#endif  // EPSIM_ANALYSIS_WEAK_RUNNING_ON_H_
