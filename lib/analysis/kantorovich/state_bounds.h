// Bounds on the distance of any pair, from values of single states. They start each pair of the
// product, and so close much of its frontier.
//
// - A state's drift is its greatest discounted chance of ever leaving its sort. Two states of one
//   sort are at least as far apart as their drifts, and at most as far as their sum.
// - Without a discount, two runs part for certain unless they can come to one class. So they do if
//   the states lead to no common bottom component.
// - A state's profile has its chances of reaching some sorts within 1, 2, ... steps. None of those
//   differs by more than the distance, which rules out most bad answers.
#ifndef EPSIM_ANALYSIS_KANTOROVICH_STATE_BOUNDS_H_
#define EPSIM_ANALYSIS_KANTOROVICH_STATE_BOUNDS_H_

#include <vector>

#include "analysis/kantorovich/drifts.h"
#include "analysis/kantorovich/profiles.h"

namespace epsim::internal::kantorovich {

class StateBounds {
 public:
  StateBounds(const Metric& metric, Context& context)
      : metric_(metric), context_(context), memory_(context) {}

  // Finds those values whose cost is in proportion to `work`, in cells.
  void Afford(std::size_t work);

  // For two classes of one sort.
  Cost Lower(Pair pair) const;
  Cost Upper(Pair pair) const;  // One exact step raises none of these.
  Cost drift(StateId id) const { return drifts_[id].upper; }  // Only if some Upper is below top.

 private:
  std::vector<std::uint64_t> BottomComponents() const;

  const Metric& metric_;
  Context& context_;
  Reservation memory_;
  bool has_tried_drifts_ = false;
  bool has_tried_profiles_ = false;
  // By class. Each is empty until it is found, and where it would not be sound.
  std::vector<Drift> drifts_;
  std::vector<std::uint64_t> bottoms_;  // Bits, which components may share.
  Profiles profiles_;
};

}  // namespace epsim::internal::kantorovich

#endif  // EPSIM_ANALYSIS_KANTOROVICH_STATE_BOUNDS_H_
