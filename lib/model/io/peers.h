// Warnings of what a file holds, and epsim reads back, but PRISM or Storm would
// refuse or misread. Each names a remedy.
#ifndef EPSIM_MODEL_IO_PEERS_H_
#define EPSIM_MODEL_IO_PEERS_H_

#include <string_view>

#include "model/io/writing.h"

namespace epsim::internal {

// The words of a remedy, which a command line may recognise.
inline constexpr std::string_view kLoopTheDeadlocks = "loop the deadlocks when reading the model";

// Stuck states, and the lack of an initial one.
void WarnOfStatesThatPeersRefuse(Writing& writing);

void WarnOfFractionsInPrism(Writing& writing);
void WarnOfNegativeRewardsInPrism(Writing& writing);

// Names in PRISM's explicit files, all of which are identifiers or numbers.
void WarnOfNamesThatPrismRefuses(Writing& writing);

// In a UMB archive it refuses no name, but respells some in silence.
void WarnOfLabelsThatPrismRespells(Writing& writing);

}  // namespace epsim::internal

#endif  // EPSIM_MODEL_IO_PEERS_H_
