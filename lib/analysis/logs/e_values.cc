#include "analysis/logs/e_values.h"

#include <boost/math/special_functions/gamma.hpp>
#include <cmath>
#include <vector>

namespace epsim::internal {
namespace {

// Terms of up to 10^16 cancel, for which a double has too few digits.
using Wide = long double;
using WideCounts = std::vector<Wide>;

// The standard one writes to a global.
Wide LogGamma(Wide x) { return boost::math::lgamma(x); }

// Of one sequence with these counts, under its own frequencies.
Wide BestLikelihood(const WideCounts& counts) {
  Wide total = 0;
  Wide sum = 0;
  for (const Wide count : counts) {
    total += count;
    sum += count > 0 ? count * std::log(count) : 0;
  }
  return total > 0 ? sum - total * std::log(total) : 0;
}

// Of one sequence, but for which its new targets were.
Wide RestaurantLikelihood(const WideCounts& counts) {
  constexpr Wide kWeightOfNew = 0.5;
  Wide total = 0;
  Wide sum = LogGamma(kWeightOfNew);
  for (const Wide count : counts) {
    total += count;
    sum += count > 0 ? std::log(kWeightOfNew) + LogGamma(count) : 0;
  }
  return sum - LogGamma(total + kWeightOfNew);
}

}  // namespace

EValue AgainstDistribution(std::span<const std::uint64_t> counts,
                           std::span<const long double> probabilities) {
  const WideCounts seen(counts.begin(), counts.end());
  Wide total = 0;
  Wide weight = 0;
  Wide mixture = 0;
  Wide known = 0;
  for (std::size_t i = 0; i < seen.size(); ++i) {
    if (probabilities[i] == 0) return {HUGE_VAL, HUGE_VAL};
    total += seen[i];
    weight += 0.5L;
    mixture += LogGamma(seen[i] + 0.5L) - LogGamma(0.5L);
    known += seen[i] * std::log(probabilities[i]);
  }
  mixture += LogGamma(weight) - LogGamma(total + weight);
  return {static_cast<double>(mixture - known), static_cast<double>(BestLikelihood(seen) - known)};
}

EValue BetweenSamples(std::span<const std::uint64_t> first, std::span<const std::uint64_t> second) {
  const WideCounts mine(first.begin(), first.end());
  const WideCounts theirs(second.begin(), second.end());
  WideCounts pooled;
  WideCounts repeated;  // Without each sample's first sight of a target.
  for (std::size_t i = 0; i < mine.size(); ++i) {
    pooled.push_back(mine[i] + theirs[i]);
    repeated.push_back(std::max<Wide>(mine[i] - 1, 0) + std::max<Wide>(theirs[i] - 1, 0));
  }
  return {
      static_cast<double>(RestaurantLikelihood(mine) + RestaurantLikelihood(theirs) -
                          BestLikelihood(repeated)),
      static_cast<double>(BestLikelihood(mine) + BestLikelihood(theirs) - BestLikelihood(pooled))};
}

}  // namespace epsim::internal
