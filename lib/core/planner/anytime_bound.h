// Looks for any upper bound on a distance, for a call that a limit may interrupt. Its switch and
// its counter call it the scout.
//
// Without a good guess, the algorithms climb from below, and know no upper bound until they are
// nearly done. This comes from above: first by the coarse bound, then by probes that match only the
// mass which their tolerance demands. The higher that tolerance, the fewer pairs a probe needs.
//
// Such witnesses would mislead the planner's search, so each probe has a search of its own, and the
// algorithms never hear of the bound. They take the same course with and without it.
#ifndef EPSIM_CORE_PLANNER_ANYTIME_BOUND_H_
#define EPSIM_CORE_PLANNER_ANYTIME_BOUND_H_

#include <chrono>

#include "core/problem/problem.h"
#include "core/search/guide.h"

namespace epsim::internal {

class AnytimeBound {
 public:
  // Nobody presses Ctrl-C much sooner, so most calls never pay for it.
  static constexpr std::chrono::duration<double> kDelay{1};

  // The rule of `kind` must have a distance.
  AnytimeBound(const Problem& problem, TestKind kind, Pair pair);

  // Advances until it has had its share of the time since it was made. `known` bounds the distance
  // under the test `of`, which is its own, or one direction of that.
  void TakeTurn(const Guide& guide, TestKind of, const Interval& known);
  // One try. Returns false if there is no need for one.
  bool Advance(const Guide& guide, const Interval& known);
  const Rational& upper() const { return upper_; }

 private:
  void Probe(const Guide& guide);

  Problem problem_;
  TestKind kind_;
  Pair pair_;
  // Into the call. Of many pairs in one call, only the slow ones pay for a bound.
  std::chrono::duration<double> start_;
  // Invariant: lower_ <= too_dear_, and the distance is from lower_ to upper_.
  Rational lower_ = 0;
  Rational too_dear_ = 0;  // For the present budget.
  Rational upper_ = 1;
  std::size_t budget_ = 1 << 14;  // At first about a millisecond.
  std::chrono::duration<double> time_spent_ = {};
  int probes_in_vain_ = 0;
  bool has_coarse_bound_ = false;
  bool is_out_of_memory_ = false;
};

}  // namespace epsim::internal

#endif  // EPSIM_CORE_PLANNER_ANYTIME_BOUND_H_
