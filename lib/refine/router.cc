#include "refine/router.h"

#include <algorithm>

namespace epsim::internal {
namespace {

unsigned Flag(Rank rank) { return 1U << static_cast<unsigned>(rank); }

template <class Mass>
Mass Gap(const Mass& a, const Mass& b) {
  return a < b ? b - a : a - b;
}

}  // namespace

template <class Mass>
Router<Mass>::Router(const PairGraph& pairs, const Masses<Mass>& masses)
    : pairs_(pairs),
      masses_(masses),
      context_(pairs.problem().context),
      memory_(context_),
      cache_(pairs.problem().graph, context_) {
  paths_.context = &context_;
}

template <class Mass>
void Router<Mass>::RouteBetweenPoints(Rank widest, const Goals& goals, Routing<Mass>& routing) {
  ++context_.statistics().closed_forms;
  const Pair arc = {from_[0].target, to_[0].target};
  const Rank rank = pairs_.RankOf(arc.s, arc.t);
  if (rank > widest || (rank == Rank::kOther ? goals.needed : goals.wanted) <= 0) return;
  routing.flow = std::min(masses_[from_[0].value], masses_[to_[0].value]);
  routing.rank = rank;
  if (arc.s != arc.t) routing.arcs.push_back(arc);
}

// Epsilon moves both ways between probes, so only the flow of a stored network
// is trusted, and not its refusals.
template <class Mass>
auto Router<Mass>::Resume(ChoiceId from, ChoiceId to, Rank widest) -> Stored* {
  const bool keep = pairs_.problem().tuning.flow_reuse && cache_.WorthKeeping(from_, to_);
  Stored* const stored = keep ? cache_.Get(from, to) : nullptr;
  network_.Reset(from_, to_, masses_);
  if (stored == nullptr || stored->version++ == 0) {
    ++context_.statistics().networks_built;
    return stored;
  }
  ++context_.statistics().networks_reused;
  network_.Resume(stored->flow, [&](std::uint32_t source, std::uint32_t sink) {
    return pairs_.RankOf(from_[source].target, to_[sink].target) <= widest;
  });
  return stored;
}

template <class Mass>
void Router<Mass>::RankRow(std::uint32_t source) {
  ranked_[source] = 1;
  ++rows_ranked_;
  for (const std::uint32_t sink : Ids(to_.size())) {
    const Rank rank = pairs_.RankOf(from_[source].target, to_[sink].target);
    ranks_[source * to_.size() + sink] = rank;
    ranks_seen_ |= Flag(rank);
  }
  context_.Poll(to_.size());
}

// The sink that suits `source` best, or kNone. An arc that would carry only what
// is left over at both of its ends is no natural match, and opens up new pairs.
template <class Mass>
std::uint32_t Router<Mass>::BestSink(std::uint32_t source, Rank rank) {
  const Mass& supply = network_.supply(source);
  std::uint32_t best = kNone;
  std::uint32_t best_likeness = 0;
  Mass best_difference = 0;
  for (const std::uint32_t sink : Ids(to_.size())) {
    const Mass& demand = network_.demand(sink);
    if (demand == 0 || RankAt(source, sink) != rank) continue;
    const Mass& carried = std::min(supply, demand);
    if (carried + carried <= std::min(masses_[from_[source].value], masses_[to_[sink].value]))
      continue;
    const std::uint32_t likeness =
        pairs_.shape().SeparationRound(from_[source].target, to_[sink].target);
    const Mass difference = Gap(supply, demand);
    if (best == kNone || likeness > best_likeness ||
        (likeness == best_likeness && difference < best_difference)) {
      best = sink;
      best_likeness = likeness;
      best_difference = difference;
    }
  }
  return best;
}

// Gives each source, heaviest first, the sink that suits it best; and again with what is left.
template <class Mass>
void Router<Mass>::PairOff(Rank rank, const Mass& goal) {
  by_mass_.clear();
  for (const std::uint32_t source : Ids(from_.size())) {
    if (network_.supply(source) != 0) by_mass_.push_back(source);
  }
  std::ranges::sort(by_mass_, [&](std::uint32_t a, std::uint32_t b) {
    return network_.supply(a) != network_.supply(b) ? network_.supply(a) > network_.supply(b)
                                                    : a < b;
  });
  for (std::size_t i = 0; i < by_mass_.size() && network_.flow() < goal; ++i) {
    const std::uint32_t source = by_mass_[i];
    const std::uint32_t sink = BestSink(source, rank);
    if (sink == kNone) continue;
    network_.Route(source, sink);
    ++paths_.augmentations;
    if (network_.supply(source) != 0) by_mass_.push_back(source);
  }
}

template <class Mass>
std::size_t Router<Mass>::Route(ChoiceId from, ChoiceId to, Rank widest, const Goals& goals,
                                Routing<Mass>& routing) {
  from_ = pairs_.problem().graph.entries(from);
  to_ = pairs_.problem().graph.entries(to);
  routing.flow = 0;
  routing.rank = Rank::kAssumed;
  routing.arcs.clear();
  if (from_.size() == 1 && to_.size() == 1 && pairs_.problem().tuning.closed_forms) {
    RouteBetweenPoints(widest, goals, routing);
    return 1;
  }
  if (ranks_.size() < from_.size() * to_.size()) {
    memory_.Resize(from_.size() * to_.size() * 2);
    ranks_.resize(from_.size() * to_.size());
  }
  ranked_.assign(from_.size(), 0);
  rows_ranked_ = 0;
  ranks_seen_ = 0;
  Stored* const stored = Resume(from, to, widest);
  if (!cache_.WorthKeeping(from_, to_)) {
    for (const std::uint32_t source : Ids(from_.size())) RankRow(source);
  }

  for (const Rank rank : {Rank::kAssumed, Rank::kAlike, Rank::kOther}) {
    const Mass& goal = rank == Rank::kOther ? goals.needed : goals.wanted;
    if (rank > widest || network_.flow() >= goal) break;
    if (rows_ranked_ == from_.size() && (ranks_seen_ & Flag(rank)) == 0) continue;
    if (rank != Rank::kAssumed) PairOff(rank, goal);
    const Mass& by_any_path = rank == Rank::kAssumed ? goals.wanted : goals.needed;
    if (network_.flow() >= by_any_path) continue;
    network_.Reopen();
    network_.Augment([&](std::uint32_t i, std::uint32_t j) { return RankAt(i, j) <= rank; },
                     by_any_path, paths_);
  }

  if (stored != nullptr) cache_.Update(*stored, network_.Kept());
  routing.flow = network_.flow();
  network_.ForEachFlow([&](std::uint32_t source, std::uint32_t sink, const Mass&) {
    const Pair arc = {from_[source].target, to_[sink].target};
    if (arc.s != arc.t) routing.arcs.push_back(arc);
    routing.rank = std::max(
        routing.rank, ranked_[source] != 0 ? RankAt(source, sink) : pairs_.RankOf(arc.s, arc.t));
  });
  context_.statistics().augmentations += std::exchange(paths_.augmentations, 0);
  return from_.size() + to_.size() + rows_ranked_ * to_.size();
}

#define EPSIM_INSTANTIATE(Mass) template class Router<Mass>;
EPSIM_FOR_EACH_WIDTH(EPSIM_INSTANTIATE)
#undef EPSIM_INSTANTIATE

}  // namespace epsim::internal
