// From a model to a smaller one that keeps the value of a property.
#ifndef EPSIM_SOLVER_PROPERTY_REDUCTION_H_
#define EPSIM_SOLVER_PROPERTY_REDUCTION_H_

#include "analysis/property/property.h"
#include "base/context.h"
#include "epsim/minimize.h"

namespace epsim::internal {

// As Reduce. The options have been made to observe the property, and `distance` is 1 if states
// have merged for its sake.
Minimized ReduceForProperty(const Model& model, const Property& property,
                            const MinimizeOptions& options, Context& context);
// The same for `reach` with `within`: the smallest of what Reduce finds and what a property gets.
Minimized ReduceForLabel(const Model& model, const MinimizeOptions& options, Context& context);

}  // namespace epsim::internal

#endif  // EPSIM_SOLVER_PROPERTY_REDUCTION_H_
