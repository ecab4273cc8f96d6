#include "core/refine/deficit_gaps.h"

#include <numeric>

namespace epsim::internal {
namespace {

// In units. It exceeds the rounding of all but very wide choices.
constexpr Mass kStepIntoGap = 256;
// Beyond this no gap is wide enough, and up to it no product overflows.
constexpr std::uint64_t kLargestDenominatorWithGaps = 1U << 28U;

}  // namespace

DeficitGaps::DeficitGaps(const Problem& problem, TestKind kind) : masses_(problem.masses) {
  if (masses_.all_whole() || !kind.rule->has_sums_as_deficits) return;
  std::uint64_t largest = 1;
  for (const ChoiceId choice : Ids(problem.graph.choice_count())) {
    std::uint64_t common = 1;
    for (const Entry entry : problem.graph.entries(choice)) {
      const Rational& value = masses_.exact(entry.value);
      if (!FitsWords(value) || WordsOf(value).denominator > kLargestDenominatorWithGaps) return;
      if (common % WordsOf(value).denominator != 0)
        common = std::lcm(common, WordsOf(value).denominator);
      if (common > kLargestDenominatorWithGaps) return;
    }
    largest = std::max(largest, common);
  }
  finest_ = static_cast<std::uint64_t>(masses_.one() / (2 * kStepIntoGap)) / (largest * largest);
}

Tolerance DeficitGaps::Clear(const Tolerance& tolerance) const {
  const Rational& value = tolerance.value();
  const bool has_gap = FitsWords(value) && WordsOf(value).denominator <= finest_;
  if (!has_gap || tolerance.units() < 0 || tolerance.units() >= masses_.one()) return tolerance;
  const Mass step = tolerance.is_strict() ? -kStepIntoGap : kStepIntoGap;
  return Tolerance::AtMost(masses_.ToRational(tolerance.units() + step), masses_);
}

}  // namespace epsim::internal
