#include "algorithms/centre.h"

#include <algorithm>
#include <tuple>

namespace epsim::internal {

std::size_t Cloud::Load(std::span<const ChoiceId> choices) {
  cells_.clear();
  totals_.assign(choices.size(), 0);
  for (const std::uint32_t point : Ids(choices.size())) {
    lifted_.clear();
    for (const auto [target, value] : graph_.entries(choices[point])) {
      lifted_.push_back({states_.block_of(target), value});
    }
    std::ranges::sort(lifted_);
    for (const auto [block, value] : lifted_) {
      if (totals_[point] == 0 || cells_.back().block != block) cells_.push_back({block, point, 0});
      cells_.back().mass += masses_[value];
      totals_[point] += masses_[value];
    }
  }
  std::ranges::sort(cells_, {}, [](const Cell& cell) { return std::tie(cell.block, cell.mass); });
  coordinates_.clear();
  for (auto first = cells_.begin(), last = first; first != cells_.end(); first = last) {
    while (last != cells_.end() && last->block == first->block) ++last;
    coordinates_.emplace_back(first, last);
  }
  return choices.size() + cells_.size();
}

Integer Cloud::AtRank(Coordinate coordinate, std::size_t rank) const {
  const std::size_t zeros = totals_.size() - coordinate.size();
  return rank < zeros ? 0 : coordinate[rank - zeros].mass;
}

// Brings the total into the range of the points' totals, without leaving the
// range of any coordinate.
void Cloud::Balance(std::vector<Share>& centre) const {
  Integer total;
  for (const Share& share : centre) total += share.mass;
  const auto [least, most] = std::ranges::minmax(totals_);
  Integer missing = std::clamp(total, least, most) - total;
  for (std::size_t i = 0; i < centre.size() && missing != 0; ++i) {
    const Integer moved = std::clamp(centre[i].mass + missing, AtRank(coordinates_[i], 0),
                                     coordinates_[i].back().mass);
    missing -= moved - centre[i].mass;
    centre[i].mass = moved;
  }
}

Integer Cloud::Radius(const std::vector<Share>& centre) const {
  Integer total;
  std::vector<Integer> overlaps(totals_.size());
  for (const std::size_t i : Ids(centre.size())) {
    total += centre[i].mass;
    for (const Cell& cell : coordinates_[i])
      overlaps[cell.point] += std::min(cell.mass, centre[i].mass);
  }
  Integer radius;
  for (const std::size_t point : Ids(totals_.size())) {
    radius = std::max(radius, std::max(total, totals_[point]) - overlaps[point]);
  }
  return radius;
}

auto Cloud::Centre(const Integer& epsilon) const -> std::optional<std::vector<Share>> {
  const auto attempt = [&](auto mass_in) -> std::optional<std::vector<Share>> {
    std::vector<Share> centre;
    centre.reserve(coordinates_.size());
    for (const Coordinate coordinate : coordinates_)
      centre.push_back({coordinate[0].block, mass_in(coordinate)});
    Balance(centre);
    if (Radius(centre) > epsilon) return std::nullopt;
    std::erase_if(centre, [](const Share& share) { return share.mass == 0; });
    return centre;
  };
  if (auto centre = attempt([&](Coordinate c) { return (AtRank(c, 0) + c.back().mass) / 2; }))
    return centre;
  if (auto centre = attempt([&](Coordinate c) { return AtRank(c, totals_.size() / 2); }))
    return centre;
  return attempt([&](Coordinate c) {
    const auto own = std::ranges::find(c, 0U, &Cell::point);
    return own == c.end() ? 0 : own->mass;
  });
}

std::vector<std::uint32_t> Cloud::AboveWidestGap() const {
  Integer widest;
  Coordinate above;
  for (const Coordinate coordinate : coordinates_) {
    Integer before = AtRank(coordinate, 0);
    for (const std::size_t i : Ids(coordinate.size())) {
      if (const Integer gap = coordinate[i].mass - before; gap > widest) {
        widest = gap;
        above = coordinate.subspan(i);
      }
      before = coordinate[i].mass;
    }
  }
  std::vector<std::uint32_t> points;
  for (const Cell& cell : above) points.push_back(cell.point);
  return points;
}

}  // namespace epsim::internal
