// Sound bounds on the value of a property, in each state of a model.
#ifndef EPSIM_ANALYSIS_PROPERTY_VALUES_H_
#define EPSIM_ANALYSIS_PROPERTY_VALUES_H_

#include <span>
#include <vector>

#include "analysis/property/goals.h"
#include "epsim/minimize.h"

namespace epsim::internal {

// By state. They may be infinite.
struct StateValues {
  std::vector<double> lower;
  std::vector<double> upper;
};

// Throws Error for rewards that the property cannot take. Unless `is_banned` is empty, a scheduler
// must do without the choices that it marks.
StateValues ValuesIn(const Model& model, const Property& property, Context& context,
                     std::vector<bool> is_banned = {});

// Of the best of these starts. Throws Error if there is none.
ValueBounds ValueFrom(std::span<const Distribution> starts, const StateValues& values,
                      const Property& property);

ValueBounds Hull(const ValueBounds& a, const ValueBounds& b);
bool IsWithin(const ValueBounds& bounds, const ReachWidth& width);
// Adds a warning if the bounds are further apart than a user may expect.
void WarnIfWide(const ValueBounds& bounds, std::vector<std::string>& warnings);

}  // namespace epsim::internal

#endif  // EPSIM_ANALYSIS_PROPERTY_VALUES_H_
