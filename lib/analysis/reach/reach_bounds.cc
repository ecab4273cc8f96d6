#include "analysis/reach/reach_bounds.h"

#include <algorithm>

namespace epsim::internal::reach {
namespace {

// A double's shortest decimal is within one rounding of it, so this moves a few away first.
Rational DecimalBeyond(double bound, double direction) {
  if (bound == 0 || bound == 1) return bound == 0 ? 0 : 1;
  return Rational::FromDouble(std::min(bound * (1 + direction * 0x1p-50), 1.0),
                              NumberRule::kLiteral);
}

ReachBounds::Interval IntervalOf(const Game& game, bool greatest, Context& context,
                                 const ValueEffort& effort) {
  context.Enter("bounding probabilities");
  return {DecimalBeyond(LowerValues(game, {false, greatest}, context, effort)[game.start()], -1),
          DecimalBeyond(UpperValues(game, {true, greatest}, context, effort)[game.start()], 1)};
}

bool Fits(const ReachBounds::Interval& interval, const ReachWidth& width) {
  return interval.upper - interval.lower <=
         (width.relative ? width.value * interval.lower : width.value);
}

}  // namespace

ReachBounds BoundsOf(const Game& game, Context& context, const ValueEffort& effort) {
  const ReachBounds::Interval least = IntervalOf(game, false, context, effort);
  return {least, game.scheduler_has_choice() ? IntervalOf(game, true, context, effort) : least};
}

std::optional<ReachBounds> BoundsWithin(const Game& game, const ReachWidth& width, Context& context,
                                        const ValueEffort& effort) {
  const ReachBounds::Interval least = IntervalOf(game, false, context, effort);
  if (!Fits(least, width)) return std::nullopt;
  const ReachBounds::Interval greatest =
      game.scheduler_has_choice() ? IntervalOf(game, true, context, effort) : least;
  if (!Fits(greatest, width)) return std::nullopt;
  return ReachBounds{least, greatest};
}

Game GameOfStates(const Model& model, std::string_view label, Context& context) {
  const Graph& graph = DataOf(model).graph;
  const std::vector<StateId> states(graph.states().begin(), graph.states().end());
  return {DataOf(model), label, {states, states, graph.state_count()}, context};
}

ReachBounds Hull(const ReachBounds& a, const ReachBounds& b) {
  using Interval = ReachBounds::Interval;
  const auto hull = [](const Interval& x, const Interval& y) -> Interval {
    return {std::min(x.lower, y.lower), std::max(x.upper, y.upper)};
  };
  return {hull(a.min, b.min), hull(a.max, b.max)};
}

bool IsWithin(const ReachBounds& bounds, const ReachWidth& width) {
  return Fits(bounds.min, width) && Fits(bounds.max, width);
}

}  // namespace epsim::internal::reach
