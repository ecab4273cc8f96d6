// Brings the bounds of all expanded pairs as close as the frontier and the quantum allow.
#ifndef EPSIM_ANALYSIS_KANTOROVICH_TIGHTEN_H_
#define EPSIM_ANALYSIS_KANTOROVICH_TIGHTEN_H_

#include "analysis/kantorovich/product.h"

namespace epsim::internal::kantorovich {

// In place of a quantum: cycles are solved in fractions, as far as that is affordable.
inline constexpr Cost kNoQuantum = 0;

// See CycleSolver for `quantum`. If the context stops it, the bounds are as good as before.
void Tighten(const Metric& metric, Product& product, Cost quantum, Context& context);

}  // namespace epsim::internal::kantorovich

#endif  // EPSIM_ANALYSIS_KANTOROVICH_TIGHTEN_H_
