#include "analysis/shrink/ladder.h"

#include <array>
#include <cmath>
#include <optional>

namespace epsim::internal {

void SearchLadder(int tries, const std::function<bool(int)>& suffices) {
  int too_coarse = -1;
  std::optional<int> fine_enough;
  for (int rung = 15; tries > 0 && rung != too_coarse; --tries) {
    if (suffices(rung)) {
      fine_enough = rung;
    } else {
      too_coarse = rung;
    }
    rung = fine_enough ? too_coarse + (*fine_enough - too_coarse) / 2 : 2 * rung + 1;
  }
}

Rational EpsilonAtRung(int rung) {
  constexpr std::array<std::int64_t, 8> kPercent = {100, 75, 50, 40, 30, 25, 20, 15};
  Rational epsilon(kPercent.at(static_cast<std::size_t>(rung % 8)), 100);
  for (int decade = 0; decade < rung / 8; ++decade) epsilon = epsilon / 10;
  return epsilon;
}

double SpacingAtRung(int rung) { return std::ldexp(rung % 2 == 0 ? 16 : 12, -(rung / 2)); }

}  // namespace epsim::internal
