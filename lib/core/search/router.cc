#include "core/search/router.h"

#include <algorithm>

#include "base/check.h"
#include "core/flow/greedy_flow.h"

namespace epsim::internal {
namespace {

unsigned Flag(Rank rank) { return 1U << static_cast<unsigned>(rank); }

}  // namespace

void Router::RouteBetweenPoints(Rank widest, const Goals& goals, Routing& routing) {
  ++flows_.counters().closed_forms;
  const Pair arc = {from_[0].target, to_[0].target};
  const Rank rank = ranking_->Of(arc.s, arc.t);
  if (rank > widest || (rank == Rank::kOther ? goals.needed : goals.wanted) <= 0) return;
  routing.flow = std::min(SupplyOf(from_[0]), DemandOf(to_[0]));
  routing.rank = rank;
  if (arc.s != arc.t) routing.arcs.push_back(arc);
}

void Router::Start(const KeptFlow& kept, Rank widest) {
  if (ranks_.size() < from_.size() * to_.size()) {
    memory_.Resize(from_.size() * to_.size() * 2);
    ranks_.resize(from_.size() * to_.size());
  }
  is_ranked_.assign(from_.size(), 0);
  rows_ranked_ = 0;
  ranks_seen_ = 0;
  network_.Reset(
      from_, to_, [&](Entry entry) { return SupplyOf(entry); },
      [&](Entry entry) { return DemandOf(entry); });
  ++(kept.arcs.empty() ? flows_.counters().networks_built : flows_.counters().networks_reused);
  kept.ResumeIn(network_, [&](std::uint32_t source, std::uint32_t sink) {
    return ranking_->Of(from_[source].target, to_[sink].target) <= widest;
  });
  for (const std::uint32_t source : Ids(FlowCache::IsWorthKeeping(from_, to_) ? 0 : from_.size())) {
    RankRow(source);
  }
}

void Router::RankRow(std::uint32_t source) {
  is_ranked_[source] = 1;
  ++rows_ranked_;
  for (const std::uint32_t sink : Ids(to_.size())) {
    const Rank rank = ranking_->Of(from_[source].target, to_[sink].target);
    ranks_[source * to_.size() + sink] = rank;
    ranks_seen_ |= Flag(rank);
  }
  flows_.pulse().Beat(to_.size());
}

// The sink that suits `source` best, or kNone. An arc that would carry only what
// is left over at both of its ends is no natural match, and opens up new pairs.
std::uint32_t Router::BestSink(std::uint32_t source, Rank rank) {
  const Mass supply = network_.supply(source);
  std::uint32_t best = kNone;
  std::pair<std::uint32_t, Mass> best_fit;
  for (const std::uint32_t sink : Ids(to_.size())) {
    const Mass demand = network_.demand(sink);
    if (demand == 0 || RankAt(source, sink) != rank) continue;
    if (2 * std::min(supply, demand) <= std::min(SupplyOf(from_[source]), DemandOf(to_[sink])))
      continue;
    const std::pair fit(rank == Rank::kOther
                            ? ranking_->guide.Likeness(from_[source].target, to_[sink].target)
                            : Guide::kAlike,
                        -std::abs(supply - demand));
    if (best == kNone || fit > best_fit) {
      best = sink;
      best_fit = fit;
    }
  }
  return best;
}

std::size_t Router::Route(const Ranking& ranking, ChoiceId from, ChoiceId to, Rank widest,
                          const Goals& goals, Routing& routing) {
  ranking_ = &ranking;
  from_ = problem_.graph.entries(from);
  to_ = problem_.graph.entries(to);
  thinning_ = ThinningOf(problem_.graph, problem_.masses, from, to);
  routing.flow = 0;
  routing.rank = Rank::kAssumed;
  routing.arcs.clear();
  if (from_.size() == 1 && to_.size() == 1 && problem_.tuning.closed_forms) {
    RouteBetweenPoints(widest, goals, routing);
    return 1;
  }
  const bool keeps =
      problem_.tuning.flow_reuse && !thinning_.applies() && FlowCache::IsWorthKeeping(from_, to_);
  Start(keeps ? cache_.Find(from, to) : KeptFlow(), widest);
  const Mass resumed = network_.flow();

  for (const Rank rank : {Rank::kAssumed, Rank::kAlike, Rank::kOther}) {
    const Mass goal = rank == Rank::kOther ? goals.needed : goals.wanted;
    if (rank > widest || network_.flow() >= goal) break;
    if (rows_ranked_ == from_.size() && (ranks_seen_ & Flag(rank)) == 0) continue;
    if (rank != Rank::kAssumed) {
      RouteGreedily(network_, Ids(from_.size()), goal, by_mass_,
                    [&](std::uint32_t source) { return BestSink(source, rank); });
    }
    const Mass by_any_path = rank == Rank::kAssumed ? goals.wanted : goals.needed;
    if (network_.flow() >= by_any_path) continue;
    network_.Reopen();
    network_.Augment(
        OneByOne([&](std::uint32_t i, std::uint32_t j) { return RankAt(i, j) <= rank; }),
        by_any_path);
  }

  if (keeps && network_.flow() > resumed) cache_.Put(from, to, network_);
  routing.flow = network_.flow();
  network_.ForEachFlow([&](std::uint32_t source, std::uint32_t sink, Mass) {
    const Pair arc = {from_[source].target, to_[sink].target};
    if (arc.s != arc.t) routing.arcs.push_back(arc);
    routing.rank = std::max(
        routing.rank, is_ranked_[source] != 0 ? RankAt(source, sink) : ranking.Of(arc.s, arc.t));
  });
  CheckInvariant("a flow uses only the arcs allowed", [&] { return routing.rank <= widest; });
  flows_.counters().augmentations += network_.TakeAugmentations();
  return from_.size() + to_.size() + rows_ranked_ * to_.size();
}

}  // namespace epsim::internal
