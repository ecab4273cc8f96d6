#include "core/planner/anytime_bound.h"

#include <algorithm>

#include "absl/cleanup/cleanup.h"
#include "base/number/decimal.h"
#include "core/planner/coarse_bound.h"
#include "core/search/search.h"

namespace epsim::internal {
namespace {

constexpr double kShareOfTime = 0.1;
// Once it has a fair bound: one whole bisection without a better one.
constexpr int kMostProbesInVain = 4;

}  // namespace

AnytimeBound::AnytimeBound(const Problem& problem, TestKind kind, Pair pair)
    : problem_(problem), kind_(kind), pair_(pair), start_(problem.context.elapsed()) {}

void AnytimeBound::TakeTurn(const Guide& guide, TestKind of, const Interval& known) {
  const Context& context = problem_.context;
  if (!problem_.tuning.scout || !context.CanBeInterrupted()) return;
  const auto age = [&] { return context.elapsed() - start_; };
  const auto time = context.limits().time;
  if (age() < (time ? std::min(kDelay, (*time - start_) / 4) : kDelay)) return;
  for (bool is_needed = true; is_needed && time_spent_ <= kShareOfTime * age();) {
    const auto start = context.elapsed();
    is_needed = Advance(guide, {known.lower, of == kind_ ? known.upper : 1});
    time_spent_ += context.elapsed() - start;
  }
}

bool AnytimeBound::Advance(const Guide& guide, const Interval& known) {
  // The algorithms do better from a fair upper bound.
  if (known.upper < 1 && (2 * known.upper <= 1 || known.upper <= 4 * known.lower)) return false;
  lower_ = std::max(lower_, known.lower);
  upper_ = std::min(upper_, known.upper);
  too_dear_ = std::max(too_dear_, lower_);
  // A closer bound is for the algorithms to find.
  if (is_out_of_memory_ || 32 * (upper_ - lower_) <= upper_) return false;
  if (2 * upper_ <= 1 && probes_in_vain_ >= kMostProbesInVain) return false;
  try {
    if (std::exchange(has_coarse_bound_, true) || !kind_.filters().traps) {
      Probe(guide);
    } else {
      upper_ = std::min(upper_, CoarseBound(problem_, pair_));
    }
  } catch (const AllocationError&) {
    throw;
  } catch (const Error& error) {
    // Its memory is free again, and the call may well get by without it.
    if (error.kind() != ErrorKind::kOutOfMemory) throw;
    is_out_of_memory_ = true;
  }
  return true;
}

// Bisects between what is too dear and what is proven. Once they meet, it gets a larger budget.
void AnytimeBound::Probe(const Guide& guide) {
  if (16 * (upper_ - too_dear_) <= upper_ - lower_) {
    too_dear_ = lower_;
    budget_ += std::min(budget_, SIZE_MAX - budget_);
  }
  const Rational middle = ShortDecimalBelow((too_dear_ + upper_) / 2, upper_ - too_dear_);
  Statistics& statistics = problem_.context.statistics();
  ++statistics.scout_probes;
  ++probes_in_vain_;
  // Its work depends on the clock, and would blur the other counters.
  const absl::Cleanup restore = [&, before = statistics] { statistics = before; };
  Search search(problem_, kind_, nullptr, Search::Aim::kTolerance);
  const std::optional<bool> holds =
      search.Probe(pair_, problem_.AtMost(middle), guide, {.work = budget_}).holds;
  if (holds == true) {
    upper_ = search.UpperBound(pair_)->value();
    probes_in_vain_ = 0;
  } else {
    too_dear_ = middle;
  }
  if (holds == false) lower_ = middle;
}

}  // namespace epsim::internal
