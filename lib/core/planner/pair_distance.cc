#include "core/planner/pair_distance.h"

#include <algorithm>

#include "absl/cleanup/cleanup.h"

namespace epsim::internal {
namespace {

// An algorithm for one pair takes about as long as a sweep over this many.
constexpr std::size_t kSweptPairsPerSearch = 1 << 16;

bool NarrowBothWays(Planner& planner, OnePairAlgorithm algorithm, const Method& method, Pair pair,
                    Interval& known) {
  // What is known from below may hold for just one of the directions.
  Interval forth = {0, known.upper};
  Interval back = {0, known.upper};
  const absl::Cleanup take_larger = [&] {
    known.lower = std::max({known.lower, forth.lower, back.lower});
    known.upper = std::max(forth.upper, back.upper);
  };
  if (!algorithm(planner, pair, method, forth)) return false;
  if (forth.lower == 1) return true;
  // The second direction matters only if it exceeds the first.
  const std::optional<bool> is_within =
      planner.Decide(pair.Flipped(), planner.problem().AtMost(forth.upper));
  if (is_within == true) back.upper = forth.upper;
  return is_within && (*is_within || algorithm(planner, pair.Flipped(), method, back));
}

}  // namespace

bool IsSweepQuicker(const Problem& problem, std::size_t pair_count) {
  const std::size_t classes = problem.graph.state_count();
  return pair_count > 1 && classes * classes / kSweptPairsPerSearch <= pair_count;
}

bool NarrowDistance(Planner& planner, OnePairAlgorithm algorithm, const Method& method, Pair pair,
                    bool both_ways, Interval& known) {
  // Bisimulation bounds both directions of a simulation.
  AnytimeBound bound(planner.problem(),
                     {both_ways || planner.kind().symmetric, planner.kind().rule}, pair);
  planner.ShareTimeWith(&bound);
  const absl::Cleanup stop_sharing = [&] { planner.ShareTimeWith(nullptr); };
  try {
    return both_ways ? NarrowBothWays(planner, algorithm, method, pair, known)
                     : algorithm(planner, pair, method, known);
  } catch (const Error&) {
    // This bound depends on the clock, so a finished answer never has it.
    known.upper = std::min(known.upper, bound.upper());
    throw;
  }
}

}  // namespace epsim::internal
