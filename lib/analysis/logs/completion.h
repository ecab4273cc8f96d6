// Complete, of epsim/logs.h, and the namesakes that it goes by.
#ifndef EPSIM_ANALYSIS_LOGS_COMPLETION_H_
#define EPSIM_ANALYSIS_LOGS_COMPLETION_H_

#include <vector>

#include "base/context.h"
#include "epsim/logs.h"

namespace epsim::internal {

inline bool IsObservedData(const Model& model) { return model.is_log() || model.HasSamples(); }

// By state of the first: its namesake, or kNone. A name of observed data that matches none is tried
// as the number of a state of a model that is not.
std::vector<StateId> NamesakesOfLogs(const Model& first, const Model& second);

Completion Completed(const Model& first, const Model& second, const Observation& observation,
                     Context& context);

}  // namespace epsim::internal

#endif  // EPSIM_ANALYSIS_LOGS_COMPLETION_H_
