#include "analysis/shrink/grid_search.h"

#include <array>
#include <cmath>
#include <optional>

namespace epsim::internal {

void SearchGrid(int tries, const std::function<bool(int)>& suffices) {
  int too_coarse = -1;
  std::optional<int> fine_enough;
  for (int level = 15; tries > 0 && level != too_coarse; --tries) {
    if (suffices(level)) {
      fine_enough = level;
    } else {
      too_coarse = level;
    }
    level = fine_enough ? too_coarse + (*fine_enough - too_coarse) / 2 : 2 * level + 1;
  }
}

Rational EpsilonAtLevel(int level) {
  constexpr std::array<std::int64_t, 8> kPercent = {100, 75, 50, 40, 30, 25, 20, 15};
  Rational epsilon(kPercent.at(static_cast<std::size_t>(level % 8)), 100);
  for (int decade = 0; decade < level / 8; ++decade) epsilon = epsilon / 10;
  return epsilon;
}

double SpacingAtLevel(int level) { return std::ldexp(level % 2 == 0 ? 16 : 12, -(level / 2)); }

}  // namespace epsim::internal
