// The upper bound of pairing each state with its namesake, and each choice with that in its place.
// It needs no quotient and no product, so it is there soon after the reading.
#ifndef EPSIM_ANALYSIS_KANTOROVICH_NAMESAKE_COUPLING_H_
#define EPSIM_ANALYSIS_KANTOROVICH_NAMESAKE_COUPLING_H_

#include <optional>
#include <span>

#include "base/context.h"
#include "epsim/kantorovich.h"

namespace epsim::internal::kantorovich {

// As a share of top. It is 1 unless the two states are namesakes.
double NamesakeShare(std::span<const Model> models, const KantorovichOptions& options,
                     const std::optional<StatePair>& states, Context& context);

}  // namespace epsim::internal::kantorovich

#endif  // EPSIM_ANALYSIS_KANTOROVICH_NAMESAKE_COUPLING_H_
