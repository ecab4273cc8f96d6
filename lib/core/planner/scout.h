// Looks for any upper bound on a distance, for a call that a limit may interrupt.
//
// Without a good guess, the algorithms climb from below, and know no upper bound until they are
// nearly done. The scout comes from above: first by the coarse bound, then by probes that match
// only the mass which their tolerance demands. The more generous a probe, the fewer pairs it needs.
//
// Such witnesses would mislead the planner's search, so each probe has a search of its own, and the
// algorithms never hear of the bound. They take the same course with and without a scout.
#ifndef EPSIM_CORE_PLANNER_SCOUT_H_
#define EPSIM_CORE_PLANNER_SCOUT_H_

#include "core/problem/problem.h"
#include "core/search/guide.h"

namespace epsim::internal {

inline constexpr double kSecondsBeforeScout = 1;
inline constexpr std::size_t kFirstPatienceOfScout = 1 << 14;

class Scout {
 public:
  // `kind` must be strong.
  Scout(const Problem& problem, TestKind kind, Pair pair);

  // One try, unless what is `known` of the distance will do. Any poll may cut it off.
  void Advance(const Guide& guide, const Interval& known);
  const Rational& upper() const { return upper_; }

 private:
  // Once it has a fair bound: one whole bisection without a better one.
  static constexpr int kMostProbesInVain = 4;

  void Probe(const Guide& guide);

  Problem problem_;
  TestKind kind_;
  Pair pair_;
  // Invariant: lower_ <= too_dear_, and the distance is from lower_ to upper_.
  Rational lower_ = 0;
  Rational too_dear_ = 0;  // For the present patience.
  Rational upper_ = 1;
  std::size_t patience_ = kFirstPatienceOfScout;
  int probes_in_vain_ = 0;
  bool has_coarse_bound_ = false;
  bool is_out_of_memory_ = false;
};

}  // namespace epsim::internal

#endif  // EPSIM_CORE_PLANNER_SCOUT_H_
