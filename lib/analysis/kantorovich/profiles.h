// Each state's chances of reaching some sorts within 1, 2, ... steps; see state_bounds.h.
#ifndef EPSIM_ANALYSIS_KANTOROVICH_PROFILES_H_
#define EPSIM_ANALYSIS_KANTOROVICH_PROFILES_H_

#include <array>
#include <vector>

#include "analysis/kantorovich/metric.h"

namespace epsim::internal::kantorovich {

class Profiles {
 public:
  Profiles() = default;
  // There are none unless some state has two choices with one action, and so bad answers.
  Profiles(const Metric& metric, Context& context);
  static std::size_t BytesFor(const Metric& metric);

  Cost Lower(Pair pair) const;

 private:
  static constexpr std::size_t kLength = 128;
  using Profile = std::array<std::int16_t, kLength>;

  std::vector<Profile> profiles_;  // By class.
  Cost unit_ = 0;
  bool symmetric_ = false;
};

}  // namespace epsim::internal::kantorovich

#endif  // EPSIM_ANALYSIS_KANTOROVICH_PROFILES_H_
