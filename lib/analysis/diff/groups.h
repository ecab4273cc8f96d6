// Places that differ in the same way.
#ifndef EPSIM_ANALYSIS_DIFF_GROUPS_H_
#define EPSIM_ANALYSIS_DIFF_GROUPS_H_

#include "analysis/diff/places.h"

namespace epsim::internal {

struct PlaceGroup {
  DifferingPlace sum;  // Its first place, with the visits and the effect of all.
  std::vector<const DifferingPlace*> members;
};

// Members keep the order of `places`.
std::vector<PlaceGroup> GroupsOf(const AlignedModels& aligned,
                                 std::span<const DifferingPlace> places, Context& context);

// For MismatchGroup::shared.
std::vector<std::pair<std::string, std::string>> SharedVariables(const AlignedModels& aligned,
                                                                 const PlaceGroup& group,
                                                                 Context& context);

}  // namespace epsim::internal

#endif  // EPSIM_ANALYSIS_DIFF_GROUPS_H_
