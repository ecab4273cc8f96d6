// The number rule on machine words, for the numbers that programs export.
#ifndef EPSIM_BASE_NUMBER_SHORT_NUMBER_H_
#define EPSIM_BASE_NUMBER_SHORT_NUMBER_H_

#include <cstdint>
#include <optional>
#include <string_view>

#include "base/number/decimal.h"

namespace epsim::internal {

// What ReadAnyNumber gives for a fraction or a decimal of up to 19 significant
// digits. Nothing for any other text, and for magnitudes beyond 10^±280.
std::optional<WrittenNumber> ReadShortNumber(std::string_view text, NumberRule rule);

// The same for the shortest decimal of `value` under NumberRule::kSimplest, without
// finding that decimal; so the error may be greater, by the double's last place.
// Nothing if the outcome hangs on the decimal's last digits, or outside [10^-9, 1).
std::optional<WrittenNumber> ReadUnroundDouble(double value);

// above / below without a gcd, if both are positive and `below` has no prime factor but 2 and 5.
std::optional<Rational> DecimalRatio(std::uint64_t above, std::uint64_t below);

}  // namespace epsim::internal

#endif  // EPSIM_BASE_NUMBER_SHORT_NUMBER_H_
