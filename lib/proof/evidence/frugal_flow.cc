#include "proof/evidence/frugal_flow.h"

#include <algorithm>

namespace epsim::internal {

std::uint32_t FrugalFlow::Route(Entries from, Entries to, Mass goal, Related taken,
                                Related allowed) {
  const auto augment = [&](Related related) {
    network_.Augment(OneByOne([&](std::uint32_t source, std::uint32_t sink) {
                       return related(from[source].target, to[sink].target);
                     }),
                     goal);
  };
  network_.Reset(from, to, [&](Entry entry) { return masses_[entry.value]; });
  augment(taken);
  const std::uint32_t new_arcs = RouteHeaviestFirst(from, to, goal, allowed);
  if (network_.flow() >= goal) return new_arcs;
  network_.Reopen();
  augment(allowed);
  return network_.flow() >= goal ? new_arcs + 1 : kNone;
}

// Heavy arcs reach the goal soonest, and other flows are the most likely to want them too.
std::uint32_t FrugalFlow::RouteHeaviestFirst(Entries from, Entries to, Mass goal, Related allowed) {
  sources_.clear();
  for (const std::uint32_t source : Ids(from.size())) {
    if (network_.supply(source) > 0) sources_.push_back(source);
  }
  std::uint32_t arcs = 0;
  while (network_.flow() < goal && !sources_.empty()) {
    const auto source =
        std::ranges::max_element(sources_, {}, [&](std::uint32_t i) { return network_.supply(i); });
    std::uint32_t best = kNone;
    for (const std::uint32_t sink : Ids(to.size())) {
      if (network_.demand(sink) > (best == kNone ? 0 : network_.demand(best)) &&
          allowed(from[*source].target, to[sink].target)) {
        best = sink;
      }
    }
    if (best != kNone) {
      network_.Route(*source, best);
      ++arcs;
    }
    if (best == kNone || network_.supply(*source) == 0) sources_.erase(source);
    pulse_.Beat(sources_.size() + to.size());
  }
  return arcs;
}

}  // namespace epsim::internal
