// Turns bounds in units of Cost into short decimals, rounded outwards.
#ifndef EPSIM_ANALYSIS_KANTOROVICH_DECIMALS_H_
#define EPSIM_ANALYSIS_KANTOROVICH_DECIMALS_H_

#include <algorithm>

#include "analysis/kantorovich/metric.h"

namespace epsim::internal::kantorovich {

inline bool AreTooWide(const Bounds& bounds, const Rational& delta, bool is_relative) {
  return bounds.upper - bounds.lower > (is_relative ? delta * bounds.lower : delta);
}

class Decimals {
 public:
  // Each bound moves by at most a hundredth of the gap that the options allow.
  Decimals(const Metric& metric, const KantorovichOptions& options)
      : Decimals(metric.top(), metric.top_cost(), options) {}
  Decimals(Rational top, Cost top_cost, const KantorovichOptions& options)
      : top_(std::move(top)),
        top_cost_(top_cost),
        delta_(options.delta),
        is_relative_(options.relative),
        scale_(ScaleFor(delta_, 1)) {}

  Rational Below(Cost cost) const {
    const Integer scale = ScaleOf(cost);
    return cost == top_cost_ ? top_ : Ratio(FloorTimes(Exact(cost), scale), scale);
  }
  Rational Above(Cost cost) const {
    const Integer scale = ScaleOf(cost);
    return std::min(top_, Ratio(-FloorTimes(-Exact(cost), scale), scale));
  }
  bool AreTooWide(const Bounds& bounds) const {
    return kantorovich::AreTooWide(bounds, delta_, is_relative_);
  }

 private:
  static Integer ScaleFor(const Rational& gap, Integer scale) {
    while (FloorTimes(gap, scale) < 100) scale = scale * 10;
    return scale;
  }
  Integer ScaleOf(Cost cost) const {
    return is_relative_ && cost > 0 ? ScaleFor(delta_ * Exact(cost) / 4, scale_) : scale_;
  }
  Rational Exact(Cost cost) const { return top_ * Ratio(cost, top_cost_); }

  Rational top_;
  Cost top_cost_;
  Rational delta_;
  bool is_relative_;
  Integer scale_;
};

}  // namespace epsim::internal::kantorovich

#endif  // EPSIM_ANALYSIS_KANTOROVICH_DECIMALS_H_
