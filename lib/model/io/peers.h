// Warnings of what a file holds, and epsim reads back, but PRISM or Storm would
// refuse or misread. Each names a remedy.
#ifndef EPSIM_MODEL_IO_PEERS_H_
#define EPSIM_MODEL_IO_PEERS_H_

#include "model/io/writing.h"

namespace epsim::internal {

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
