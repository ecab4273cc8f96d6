#include "core/planner/scout.h"

#include <algorithm>
#include <utility>

#include "absl/cleanup/cleanup.h"
#include "core/planner/coarse_bound.h"
#include "core/planner/split.h"
#include "core/search/search.h"

namespace epsim::internal {

Scout::Scout(const Problem& problem, TestKind kind, Pair pair)
    : problem_(problem), kind_(kind), pair_(pair) {
  problem_.tuning.parallel_search = false;
}

void Scout::Advance(const Guide& guide, const Interval& known) {
  // The algorithms do better from a fair upper bound.
  if (known.upper < 1 && (2 * known.upper <= 1 || known.upper <= 4 * known.lower)) return;
  lower_ = std::max(lower_, known.lower);
  upper_ = std::min(upper_, known.upper);
  too_dear_ = std::max(too_dear_, lower_);
  // A closer bound is for the algorithms to find.
  if (is_out_of_memory_ || 32 * (upper_ - lower_) <= upper_) return;
  if (2 * upper_ <= 1 && probes_in_vain_ >= kMostProbesInVain) return;
  try {
    if (has_coarse_bound_) return Probe(guide);
    upper_ = std::min(upper_, CoarseBound(problem_, pair_));
    has_coarse_bound_ = true;
  } catch (const AllocationError&) {
    throw;
  } catch (const Error& error) {
    // Its memory is free again, and the call may well get by without it.
    if (error.kind() != ErrorKind::kOutOfMemory) throw;
    is_out_of_memory_ = true;
  }
}

// Bisects between what is too dear and what is proven. Once they meet, it gets more patience.
void Scout::Probe(const Guide& guide) {
  if (16 * (upper_ - too_dear_) <= upper_ - lower_) {
    too_dear_ = lower_;
    patience_ += std::min(patience_, SIZE_MAX - patience_);
  }
  const Rational middle = ShortDecimalBelow((too_dear_ + upper_) / 2, upper_ - too_dear_);
  Statistics& statistics = problem_.context.statistics();
  ++statistics.scout_probes;
  ++probes_in_vain_;
  // Its work depends on the clock, and would blur the other counters.
  const absl::Cleanup restore = [&, before = statistics] { statistics = before; };
  const Rational too_dear = std::exchange(too_dear_, middle);  // In case it is cut off.
  RemovalLog log(problem_, kind_);
  Search search(problem_, kind_, log, Search::Aim::kTolerance);
  const std::optional<bool> holds =
      search.Probe(pair_, problem_.AtMost(middle), guide, {.work = patience_}).holds;
  if (holds == true) {
    upper_ = search.UpperBound(pair_)->value();
    too_dear_ = too_dear;
    probes_in_vain_ = 0;
  }
  if (holds == false) lower_ = middle;
}

}  // namespace epsim::internal
