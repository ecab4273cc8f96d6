// Telling a person what shrinking did to the probability of reaching a label.
#ifndef EPSIM_CLIENTS_CLI_REACH_H_
#define EPSIM_CLIENTS_CLI_REACH_H_

#include "job.h"

namespace epsim::clients::cli {

std::optional<ReachWidth> WidthOf(const Arguments& arguments);

// The bounds, or else that a shrink gives none.
void ReportReach(Job& job, const Minimized& result);

}  // namespace epsim::clients::cli

#endif  // EPSIM_CLIENTS_CLI_REACH_H_
