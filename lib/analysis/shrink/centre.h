// One distribution to stand for many, or else the best place to cut them in two.
#ifndef EPSIM_ANALYSIS_SHRINK_CENTRE_H_
#define EPSIM_ANALYSIS_SHRINK_CENTRE_H_

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "core/partition/partition.h"
#include "core/problem/problem.h"

namespace epsim::internal {

// Choices as points, with one coordinate for each block of states. Where exit rates differ, the
// point of a delay has its rates.
class ChoiceGroup {
 public:
  struct Share {
    BlockId block;
    Rational mass;
  };

  ChoiceGroup(const Problem& problem, const Partition& states, const Rational& epsilon);

  // Returns the work done.
  std::size_t Load(std::span<const ChoiceId> choices);

  // A point within epsilon of all of them, in both directions, and with their
  // total mass if they agree on it. It tries the middle of each coordinate's
  // range, then the medians, then one of the points; so it can miss one.
  bool HasCentre() const { return CentreOnGrid().has_value(); }
  std::vector<Share> Centre() const;
  bool has_rates() const { return unit_ != 0; }  // In place of the masses of the centre.

  // The positions of the points above the widest gap in any coordinate.
  std::vector<std::uint32_t> AboveWidestGap() const;

 private:
  struct Cell {
    BlockId block;
    std::uint32_t point;
    Integer mass;
  };
  using Coordinate = std::span<const Cell>;  // Its positive masses, ascending.

  // Counts the points without mass there too.
  Integer AtRank(Coordinate coordinate, std::size_t rank) const;
  // A centre has one mass for each coordinate.
  void Balance(std::vector<Integer>& centre) const;
  Integer Radius(const std::vector<Integer>& centre) const;
  std::optional<std::vector<Integer>> CentreOnGrid() const;

  const Graph& graph_;
  const MassTable& masses_;
  const Partition& states_;
  // Centres lie on a grid: of half the common denominator, so that the middle of two masses is on
  // it, or else of decimals. Masses are then rounded down to it, and `margin_` makes up for that.
  Integer one_;
  std::vector<Integer> on_grid_;  // By value.
  Rational epsilon_;
  Integer margin_;
  Rational unit_;  // The rate that `one_` stands for, or 0.
  Integer greatest_radius_;
  std::vector<ChoiceId> choices_;
  std::vector<Cell> cells_;
  std::vector<Coordinate> coordinates_;
  std::vector<Integer> totals_;  // By point.
  std::vector<Entry> lifted_;
};

}  // namespace epsim::internal

#endif  // EPSIM_ANALYSIS_SHRINK_CENTRE_H_
