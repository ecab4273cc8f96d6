#include "proof/evidence/frugal_flow.h"

#include "core/flow/greedy_flow.h"

namespace epsim::internal {

std::uint32_t FrugalFlow::Route(Entries from, Entries to, Thinning thinning, Mass goal,
                                Related taken, Related allowed) {
  const auto augment = [&](Related related) {
    network_.Augment(OneByOne([&](std::uint32_t source, std::uint32_t sink) {
                       return related(from[source].target, to[sink].target);
                     }),
                     goal);
  };
  network_.Reset(
      from, to, [&](Entry entry) { return masses_[entry.value]; },
      [&](Entry entry) { return thinning(masses_[entry.value]); });
  augment(taken);
  const auto heaviest_sink = [&](std::uint32_t source) {
    std::uint32_t best = kNone;
    for (const std::uint32_t sink : Ids(to.size())) {
      if (network_.demand(sink) > (best == kNone ? 0 : network_.demand(best)) &&
          allowed(from[source].target, to[sink].target)) {
        best = sink;
      }
    }
    pulse_.Beat(to.size());
    return best;
  };
  const std::uint32_t new_arcs =
      RouteGreedily(network_, Ids(from.size()), goal, sources_, heaviest_sink);
  if (network_.flow() >= goal) return new_arcs;
  network_.Reopen();
  augment(allowed);
  return network_.flow() >= goal ? new_arcs + 1 : kNone;
}

}  // namespace epsim::internal
