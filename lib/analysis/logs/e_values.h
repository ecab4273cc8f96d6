// How strongly counts speak against a distribution, or against two samples' having the same one.
//
// If there is no difference, each e-value is at most a martingale that starts at 1. So by Ville's
// inequality it ever reaches x with a chance of at most 1/x, however sampling is scheduled or
// stopped.
#ifndef EPSIM_ANALYSIS_LOGS_E_VALUES_H_
#define EPSIM_ANALYSIS_LOGS_E_VALUES_H_

#include <cstdint>
#include <span>

namespace epsim::internal {

// All in natural logarithms.
struct EValue {
  double e;      // Infinite for what cannot happen.
  double ratio;  // Of the likelihoods, with and without a difference. `e` is this less a penalty.
};

// Both are by target, and each target has a count or a probability. It bets by Jeffreys' mixture.
EValue AgainstDistribution(std::span<const std::uint64_t> counts,
                           std::span<const long double> probabilities);

// Each sample bets that the targets it has seen will recur, as in the Chinese restaurant process.
// It bets nothing on which a new one will be, so no targets need be known beforehand.
EValue BetweenSamples(std::span<const std::uint64_t> first, std::span<const std::uint64_t> second);

}  // namespace epsim::internal

#endif  // EPSIM_ANALYSIS_LOGS_E_VALUES_H_
