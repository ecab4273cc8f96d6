// How much of the change in a property's value each finding accounts for.
//
// The two models run together for as long as their mass is matched, under the second one's best
// scheduler. With their values V and W, a joint step has the effect
//
//   visits * (reward' - reward + unmatched mass of the second * W - that of the first * V),
//
// and where the joint run ends it is visits * (W - V). In chains these add up to W - V at the
// start.
#ifndef EPSIM_ANALYSIS_DIFF_EFFECTS_H_
#define EPSIM_ANALYSIS_DIFF_EFFECTS_H_

#include <optional>
#include <vector>

#include "analysis/diff/aligned_models.h"
#include "epsim/diff.h"

namespace epsim::internal {

struct Effects {
  PropertyChange change;
  std::vector<double> of_finding;  // Empty if a value is infinite.
};

Effects FindEffects(const AlignedModels& aligned, const Property& property,
                    const std::optional<StatePair>& states, Context& context);

}  // namespace epsim::internal

#endif  // EPSIM_ANALYSIS_DIFF_EFFECTS_H_
