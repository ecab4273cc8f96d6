// A diff with a confidence. Each sampled choice is tested against its namesake. The side with
// samples keeps only the choices that are refuted, and is completed. What still differs is real.
#ifndef EPSIM_ANALYSIS_LOGS_REFUTED_CHOICES_H_
#define EPSIM_ANALYSIS_LOGS_REFUTED_CHOICES_H_

#include <span>

#include "base/context.h"
#include "epsim/diff.h"
#include "epsim/observation.h"

namespace epsim::internal {

DiffSummary FindRefuted(std::span<const Model> models, const Observation& observation,
                        const DiffOptions& options, bool wants_groups, Context& context);

}  // namespace epsim::internal

#endif  // EPSIM_ANALYSIS_LOGS_REFUTED_CHOICES_H_
