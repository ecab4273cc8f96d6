// One flow between two choices, along the pairs that the search likes best.
#ifndef EPSIM_CORE_SEARCH_ROUTER_H_
#define EPSIM_CORE_SEARCH_ROUTER_H_

#include <cstddef>
#include <cstdint>
#include <vector>

#include "core/flow/flow_solver.h"
#include "core/search/ranking.h"

namespace epsim::internal {

struct Routing {
  Mass flow = 0;
  Rank rank = Rank::kAssumed;  // The worst among the arcs.
  std::vector<Pair> arcs;      // Those that carry flow, except (s, s).
};

class Router {
 public:
  struct Goals {
    Mass needed;  // For this much, it takes any arc up to the widest rank allowed.
    Mass wanted;  // For this much, it takes assumed arcs, and natural matches that are alike.
  };

  // It counts and polls through `flows`.
  Router(const Problem& problem, FlowSolver& flows, FlowCache& cache)
      : problem_(problem),
        flows_(flows),
        cache_(cache),
        memory_(problem.context),
        network_(flows.pulse()) {}

  // A flow that falls short of `needed` is maximal on the arcs up to `widest`.
  // Returns the work done: about the number of arcs looked at.
  std::size_t Route(const Ranking& ranking, ChoiceId from, ChoiceId to, Rank widest,
                    const Goals& goals, Routing& routing);

 private:
  Mass SupplyOf(Entry entry) const { return problem_.masses[entry.value]; }
  Mass DemandOf(Entry entry) const { return thinning_(problem_.masses[entry.value]); }
  void RouteBetweenPoints(Rank widest, const Goals& goals, Routing& routing);
  void Start(const KeptFlow& kept, Rank widest);
  void RankRow(std::uint32_t source);
  Rank RankAt(std::uint32_t source, std::uint32_t sink) {
    if (is_ranked_[source] == 0) RankRow(source);
    return ranks_[source * to_.size() + sink];
  }
  std::uint32_t BestSink(std::uint32_t source, Rank rank);

  Problem problem_;
  FlowSolver& flows_;
  FlowCache& cache_;
  Reservation memory_;
  Network<Mass> network_;

  // Of the current call.
  const Ranking* ranking_ = nullptr;
  Entries from_;
  Entries to_;
  Thinning thinning_;
  std::vector<Rank> ranks_;  // A row is filled in when it is first needed.
  std::vector<std::uint8_t> is_ranked_;
  std::size_t rows_ranked_ = 0;
  unsigned ranks_seen_ = 0;  // As bits.
  std::vector<std::uint32_t> by_mass_;
};

}  // namespace epsim::internal

#endif  // EPSIM_CORE_SEARCH_ROUTER_H_
