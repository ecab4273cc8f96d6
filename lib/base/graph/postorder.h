#ifndef EPSIM_BASE_GRAPH_POSTORDER_H_
#define EPSIM_BASE_GRAPH_POSTORDER_H_

#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

#include "base/ids.h"

namespace epsim::internal {

// Each node comes after its successors, except where an edge closes a cycle. The search starts at
// node 0. edges_of(node) gives a span of edges, each with a `target`.
template <class EdgesOf>
std::vector<std::uint32_t> Postorder(std::size_t count, EdgesOf edges_of) {
  std::vector<std::uint32_t> order;
  std::vector<bool> seen(count);
  std::vector<std::pair<std::uint32_t, std::size_t>> stack;  // With the next edge.
  const auto reach = [&](std::uint32_t node) {
    if (!seen[node]) stack.emplace_back(node, 0);
    seen[node] = true;
  };
  for (const std::uint32_t start : Ids(count)) {
    for (reach(start); !stack.empty();) {
      auto& [node, next] = stack.back();
      if (const auto edges = edges_of(node); next < edges.size()) {
        reach(edges[next++].target);
      } else {
        order.push_back(node);
        stack.pop_back();
      }
    }
  }
  return order;
}

}  // namespace epsim::internal

#endif  // EPSIM_BASE_GRAPH_POSTORDER_H_
