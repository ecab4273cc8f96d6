#include "analysis/shrink/centre.h"

#include <algorithm>
#include <tuple>

namespace epsim::internal {
namespace {

// The least that is not below `value`.
Rational PowerOfTenFrom(const Rational& value) {
  Rational power = 1;
  while (power >= 10 * value) power = power / 10;
  while (power < value) power = power * 10;
  return power;
}

}  // namespace

ChoiceGroup::ChoiceGroup(const Problem& problem, const Partition& states, const Rational& epsilon)
    : graph_(problem.graph), masses_(problem.masses), states_(states), epsilon_(epsilon) {
  if (const std::optional<Integer> common = masses_.CommonDenominator();
      common && !masses_.rates().any_differ()) {
    one_ = *common * 2;
  } else {
    for (const ChoiceId choice : Ids(graph_.choice_count())) {
      margin_ = std::max<Integer>(margin_, 4 * graph_.entries(choice).size());
    }
    for (one_ = 1'000'000; FloorTimes(epsilon, one_) < margin_ * 1'000'000;) one_ = one_ * 10;
  }

  on_grid_.reserve(masses_.size());
  for (const ValueId id : Ids(masses_.size()))
    on_grid_.push_back(FloorTimes(masses_.exact(id), one_));
}

std::size_t ChoiceGroup::Load(std::span<const ChoiceId> choices) {
  choices_.assign(choices.begin(), choices.end());
  cells_.clear();
  totals_.assign(choices.size(), 0);
  Rational fastest;
  if (masses_.rates().any_differ()) {
    for (const ChoiceId choice : choices)
      fastest = std::max(fastest, masses_.rates()[graph_.rate(choice)]);
  }
  unit_ = fastest == 0 ? 0 : PowerOfTenFrom(fastest);
  for (const std::uint32_t point : Ids(choices.size())) {
    lifted_.clear();
    for (const auto [target, value] : graph_.entries(choices[point])) {
      lifted_.push_back({states_.block_of(target), value});
    }
    std::ranges::sort(lifted_);
    const Rational scale = has_rates() ? masses_.rates()[graph_.rate(choices[point])] / unit_ : 1;
    for (const auto [block, value] : lifted_) {
      if (cells_.empty() || cells_.back().point != point || cells_.back().block != block)
        cells_.push_back({block, point, 0});
      const Integer mass =
          has_rates() ? FloorTimes(scale * masses_.exact(value), one_) : on_grid_[value];
      cells_.back().mass += mass;
      totals_[point] += mass;
    }
  }
  // Between delays, a deficit is a share of the greater exit rate.
  greatest_radius_ = FloorTimes(epsilon_, has_rates() ? std::ranges::min(totals_) : one_);
  std::ranges::sort(cells_, {}, [](const Cell& cell) { return std::tie(cell.block, cell.mass); });
  coordinates_.clear();
  for (auto first = cells_.begin(), last = first; first != cells_.end(); first = last) {
    while (last != cells_.end() && last->block == first->block) ++last;
    coordinates_.emplace_back(first, last);
  }
  return choices.size() + cells_.size();
}

Integer ChoiceGroup::AtRank(Coordinate coordinate, std::size_t rank) const {
  const std::size_t zeros = totals_.size() - coordinate.size();
  return rank < zeros ? 0 : coordinate[rank - zeros].mass;
}

// Brings the total into the range of the points' totals, without leaving the
// range of any coordinate.
void ChoiceGroup::Balance(std::vector<Integer>& centre) const {
  Integer total;
  for (const Integer& mass : centre) total += mass;
  const auto [least, most] = std::ranges::minmax(totals_);
  Integer missing = std::clamp(total, least, most) - total;
  for (std::size_t i = 0; i < centre.size() && missing != 0; ++i) {
    const Integer moved =
        std::clamp(centre[i] + missing, AtRank(coordinates_[i], 0), coordinates_[i].back().mass);
    missing -= moved - centre[i];
    centre[i] = moved;
  }
}

Integer ChoiceGroup::Radius(const std::vector<Integer>& centre) const {
  Integer total;
  std::vector<Integer> overlaps(totals_.size());
  for (const std::size_t i : Ids(centre.size())) {
    total += centre[i];
    for (const Cell& cell : coordinates_[i]) overlaps[cell.point] += std::min(cell.mass, centre[i]);
  }
  Integer radius;
  for (const std::size_t point : Ids(totals_.size())) {
    radius = std::max(radius, std::max(total, totals_[point]) - overlaps[point]);
  }
  return radius;
}

// The heaviest share takes up what rounding has lost, if the choices agree on their total.
auto ChoiceGroup::Centre() const -> std::vector<Share> {
  const std::vector<Integer> centre = CentreOnGrid().value();
  std::vector<Share> shares;
  Integer total;
  for (const std::size_t i : Ids(centre.size())) {
    shares.push_back(
        {coordinates_[i][0].block, Ratio(centre[i], one_) * (has_rates() ? unit_ : 1)});
    total += centre[i];
  }
  if (margin_ != 0 && !shares.empty() && !has_rates()) {
    const Rational exact = ExactTotal(graph_.entries(choices_[0]), masses_);
    const auto agrees = [&](ChoiceId c) { return ExactTotal(graph_.entries(c), masses_) == exact; };
    if (masses_.all_rows_full() || std::ranges::all_of(choices_, agrees)) {
      Rational& heaviest = std::ranges::max_element(shares, {}, &Share::mass)->mass;
      heaviest = heaviest + exact - Ratio(total, one_);
    }
  }
  std::erase_if(shares, [](const Share& share) { return share.mass == 0; });
  return shares;
}

auto ChoiceGroup::CentreOnGrid() const -> std::optional<std::vector<Integer>> {
  const auto attempt = [&](auto mass_in) -> std::optional<std::vector<Integer>> {
    std::vector<Integer> centre;
    centre.reserve(coordinates_.size());
    for (const Coordinate coordinate : coordinates_) centre.push_back(mass_in(coordinate));
    Balance(centre);
    if (Radius(centre) + margin_ > greatest_radius_) return std::nullopt;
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

std::vector<std::uint32_t> ChoiceGroup::AboveWidestGap() const {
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
