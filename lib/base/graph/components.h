// The strongly connected components of a graph, by Tarjan's algorithm with a stack of its own.
#ifndef EPSIM_BASE_GRAPH_COMPONENTS_H_
#define EPSIM_BASE_GRAPH_COMPONENTS_H_

#include <algorithm>
#include <functional>
#include <span>
#include <vector>

#include "base/context.h"
#include "base/ids.h"

namespace epsim::internal {

// Calls visit(members) for each component that the roots lead to, after those that it leads to.
// Only the nodes that are open count. edges_of(node) gives a span of edges, and `target_of` their
// nodes.
template <class Roots, class IsOpen, class EdgesOf, class TargetOf, class Visit>
void ForEachComponent(std::size_t count, Roots roots, IsOpen is_open, EdgesOf edges_of,
                      TargetOf target_of, Context& context, Visit visit) {
  struct Frame {
    std::uint32_t node;
    std::uint32_t place;  // On the stack, from 1.
    std::invoke_result_t<EdgesOf, std::uint32_t> rest;
  };
  // By node: 0 before its visit, then the least place that it leads to, and at last kNone.
  std::vector<std::uint32_t> lowest(count);
  for (const std::uint32_t node : Ids(count)) lowest[node] = is_open(node) ? 0 : kNone;
  std::vector<std::uint32_t> stack;
  std::vector<Frame> path;
  const auto enter = [&](std::uint32_t node) {
    stack.push_back(node);
    lowest[node] = static_cast<std::uint32_t>(stack.size());
    path.push_back({node, lowest[node], edges_of(node)});
    context.Poll(1 + path.back().rest.size());
  };
  for (const std::uint32_t root : roots) {
    if (lowest[root] == 0) enter(root);
    while (!path.empty()) {
      auto& [node, place, rest] = path.back();
      for (; !rest.empty() && lowest[std::invoke(target_of, rest[0])] != 0; rest = rest.subspan(1))
        lowest[node] = std::min(lowest[node], lowest[std::invoke(target_of, rest[0])]);
      if (!rest.empty()) {
        enter(std::invoke(target_of, rest[0]));
        continue;
      }
      if (lowest[node] == place) {
        const std::span<std::uint32_t> members = std::span(stack).subspan(place - 1);
        for (const std::uint32_t member : members) lowest[member] = kNone;
        visit(members);
        stack.resize(place - 1);
      }
      path.pop_back();
    }
  }
}

}  // namespace epsim::internal

#endif  // EPSIM_BASE_GRAPH_COMPONENTS_H_
