// One flow between two choices, along the pairs that the search likes best.
#ifndef EPSIM_REFINE_ROUTER_H_
#define EPSIM_REFINE_ROUTER_H_

#include <cstddef>
#include <cstdint>
#include <vector>

#include "flow/network_cache.h"
#include "refine/pair_graph.h"

namespace epsim::internal {

template <class Mass>
struct Routing {
  Mass flow = 0;
  Rank rank = Rank::kAssumed;  // The worst among the arcs.
  std::vector<Pair> arcs;      // Those that carry flow, except (s, s).
};

template <class Mass>
class Router {
 public:
  struct Goals {
    Mass needed;  // For this much, it takes any arc up to the widest rank allowed.
    Mass wanted;  // For this much, it takes assumed arcs, and natural matches that are alike.
  };

  Router(const PairGraph& pairs, const Masses<Mass>& masses);

  // A flow that falls short of `needed` is maximal on the arcs up to `widest`.
  // Returns the work done.
  std::size_t Route(ChoiceId from, ChoiceId to, Rank widest, const Goals& goals,
                    Routing<Mass>& routing);

 private:
  using Stored = typename NetworkCache<Mass>::Stored;

  void RouteBetweenPoints(Rank widest, const Goals& goals, Routing<Mass>& routing);
  Stored* Resume(ChoiceId from, ChoiceId to, Rank widest);
  void RankRow(std::uint32_t source);
  Rank RankAt(std::uint32_t source, std::uint32_t sink) {
    if (ranked_[source] == 0) RankRow(source);
    return ranks_[source * to_.size() + sink];
  }
  std::uint32_t BestSink(std::uint32_t source, Rank rank);
  void PairOff(Rank rank, const Mass& goal);

  const PairGraph& pairs_;
  const Masses<Mass>& masses_;
  Context& context_;
  Reservation memory_;
  NetworkCache<Mass> cache_;
  Network<Mass> network_;
  PathScratch paths_;

  // Of the current call.
  Entries from_;
  Entries to_;
  std::vector<Rank> ranks_;  // A row is filled in when it is first needed.
  std::vector<std::uint8_t> ranked_;
  std::size_t rows_ranked_ = 0;
  unsigned ranks_seen_ = 0;  // As bits.
  std::vector<std::uint32_t> by_mass_;
};

}  // namespace epsim::internal

#endif  // EPSIM_REFINE_ROUTER_H_
