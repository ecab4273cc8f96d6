// A flow on few arcs. Heavy arcs reach a goal soonest, and other flows are the most likely to want
// them too.
#ifndef EPSIM_CORE_FLOW_GREEDY_FLOW_H_
#define EPSIM_CORE_FLOW_GREEDY_FLOW_H_

#include <algorithm>
#include <vector>

#include "core/flow/network.h"

namespace epsim::internal {

// Gives each of the sources, heaviest first, the sink best_sink(source), unless that is kNone; and
// again with what is left, until the flow reaches `goal`. Returns the number of arcs that it used.
// `queue` is only room to work in.
template <class BestSink>
std::uint32_t RouteGreedily(Network<Mass>& network, IdRange sources, Mass goal,
                            std::vector<std::uint32_t>& queue, BestSink best_sink) {
  queue.clear();
  for (const std::uint32_t source : sources) {
    if (network.supply(source) != 0) queue.push_back(source);
  }
  std::ranges::sort(queue, {}, [&](std::uint32_t i) { return std::pair(-network.supply(i), i); });
  std::uint32_t arcs = 0;
  for (std::size_t i = 0; i < queue.size() && network.flow() < goal; ++i) {
    const std::uint32_t source = queue[i];
    const std::uint32_t sink = best_sink(source);
    if (sink == kNone) continue;
    network.Route(source, sink);
    ++arcs;
    if (network.supply(source) != 0) queue.push_back(source);
  }
  return arcs;
}

}  // namespace epsim::internal

#endif  // EPSIM_CORE_FLOW_GREEDY_FLOW_H_
