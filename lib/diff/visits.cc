#include "diff/visits.h"

#include <algorithm>
#include <span>
#include <utility>

#include "diff/postorder.h"

namespace epsim::internal {
namespace {

constexpr int kMostLaps = 64;

}  // namespace

std::vector<double> ExpectedVisits(const Walk& walk, Context& context) {
  const Reservation memory(context, 48 * walk.ends.size());
  const auto steps_of = [&](std::uint32_t place) {
    return std::span(walk.steps).subspan(walk.ends[place], walk.ends[place + 1] - walk.ends[place]);
  };
  std::vector<std::uint32_t> order = Postorder(walk.ends.size() - 1, steps_of);
  std::ranges::reverse(order);
  std::vector<double> visits(order.size());
  std::vector<double> arriving(order.size());
  arriving[0] = 1;
  bool is_moving = true;
  for (int lap = 0; lap < kMostLaps && std::exchange(is_moving, false); ++lap) {
    for (const std::uint32_t place : order) {
      const double mass = std::exchange(arriving[place], 0);
      if (mass <= 1e-9 * visits[place] || mass < 1e-280) continue;
      is_moving = true;
      visits[place] += mass;
      for (const auto [target, probability] : steps_of(place))
        arriving[target] += mass * probability;
    }
    context.Poll(order.size() + walk.steps.size());
  }
  return visits;
}

}  // namespace epsim::internal
