// A small model for one property: it merges the states that the property settles and, if asked,
// those whose values are close, however unlike their steps are.
//
// A class of close values has the choices of a member with the least value. Its targets may then
// have lost some value, which each choice makes up for by a reward, or by a chance to go straight
// to the target. So the class has the value of that member, and errors do not add up along a run.
#ifndef EPSIM_ANALYSIS_SHRINK_MERGE_FOR_PROPERTY_H_
#define EPSIM_ANALYSIS_SHRINK_MERGE_FOR_PROPERTY_H_

#include <optional>
#include <vector>

#include "analysis/property/values.h"

namespace epsim::internal {

struct MergedModel {
  Model model;
  std::vector<std::optional<StateId>> state_map;
};

struct MergeOptions {
  Observation observation = {};  // States that differ in its other labels stay apart.
  bool reachable_only = false;
  // How far the values in a class may be apart. A share is of the start's value, or of their own if
  // that is greater. Without it, only settled states merge.
  std::optional<ReachWidth> width = {};
};

// Nothing if no states would merge. The property has no bound on its steps if there is a width.
std::optional<MergedModel> MergeFor(const Model& model, const Property& property,
                                    const StateValues& values, const MergeOptions& options,
                                    Context& context);

}  // namespace epsim::internal

#endif  // EPSIM_ANALYSIS_SHRINK_MERGE_FOR_PROPERTY_H_
