// Turns bounds in units of Cost into short decimals, rounded outwards.
#ifndef EPSIM_ANALYSIS_KANTOROVICH_DECIMALS_H_
#define EPSIM_ANALYSIS_KANTOROVICH_DECIMALS_H_

#include <algorithm>

#include "analysis/kantorovich/metric.h"

namespace epsim::internal::kantorovich {

class Decimals {
 public:
  // Each bound moves by at most a hundredth of `delta`.
  Decimals(const Metric& metric, const Rational& delta)
      : top_(metric.top()), top_cost_(metric.top_cost()) {
    while (FloorTimes(delta, scale_) < 100) scale_ = scale_ * 10;
  }

  Rational Below(Cost cost) const {
    return cost == top_cost_ ? top_ : Ratio(FloorTimes(Exact(cost), scale_), scale_);
  }
  Rational Above(Cost cost) const {
    return std::min(top_, Ratio(-FloorTimes(-Exact(cost), scale_), scale_));
  }

 private:
  Rational Exact(Cost cost) const { return top_ * Ratio(cost, top_cost_); }

  Rational top_;
  Cost top_cost_;
  Integer scale_ = 1;
};

}  // namespace epsim::internal::kantorovich

#endif  // EPSIM_ANALYSIS_KANTOROVICH_DECIMALS_H_
