#include "core/align/visits.h"

#include <span>
#include <utility>

#include "base/graph/postorder.h"

namespace epsim::internal {
namespace {

constexpr int kMostLaps = 64;

std::span<const Walk::Step> StepsOf(const Walk& walk, std::uint32_t place) {
  return std::span(walk.steps).subspan(walk.ends[place], walk.ends[place + 1] - walk.ends[place]);
}

// By place. Only a step that closes a cycle leads to a lower rank.
std::vector<std::uint32_t> RanksIn(const Walk& walk) {
  auto left = static_cast<std::uint32_t>(walk.ends.size() - 1);
  std::vector<std::uint32_t> rank(left);
  for (const std::uint32_t place :
       Postorder(left, [&](std::uint32_t p) { return StepsOf(walk, p); })) {
    rank[place] = --left;
  }
  return rank;
}

// So that each lap reads its steps in one run.
Walk Renumbered(const Walk& walk, std::span<const std::uint32_t> rank) {
  std::vector<std::uint32_t> order(rank.size());
  for (const std::uint32_t place : Ids(rank.size())) order[rank[place]] = place;
  Walk ranked;
  ranked.steps.reserve(walk.steps.size());
  for (const std::uint32_t place : order) {
    for (const auto [target, probability] : StepsOf(walk, place))
      ranked.steps.push_back({rank[target], probability});
    ranked.ends.push_back(ranked.steps.size());
  }
  return ranked;
}

}  // namespace

std::vector<double> ExpectedVisits(const Walk& walk, Context& context) {
  const Reservation memory(context, 64 * walk.ends.size() + BytesOf(walk.steps));
  const std::vector<std::uint32_t> rank = RanksIn(walk);
  const Walk ranked = Renumbered(walk, rank);
  std::vector<double> visits(rank.size());
  std::vector<double> arriving(rank.size());
  arriving[rank[0]] = 1;
  bool is_moving = true;
  for (int lap = 0; lap < kMostLaps && std::exchange(is_moving, false); ++lap) {
    for (const std::uint32_t place : Ids(rank.size())) {
      const double mass = std::exchange(arriving[place], 0);
      if (mass <= 1e-9 * visits[place] || mass < 1e-280) continue;
      is_moving = true;
      visits[place] += mass;
      for (const auto [target, probability] : StepsOf(ranked, place))
        arriving[target] += mass * probability;
    }
    context.Poll(rank.size() + walk.steps.size());
  }
  for (const std::uint32_t place : Ids(rank.size())) arriving[place] = visits[rank[place]];
  return arriving;
}

}  // namespace epsim::internal
