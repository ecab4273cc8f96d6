// Telling a person what shrinking did to the value of a property.
#ifndef EPSIM_CLIENTS_CLI_REACH_H_
#define EPSIM_CLIENTS_CLI_REACH_H_

#include "job.h"

namespace epsim::clients::cli {

// `lower` and `upper`, where an infinite one is "inf".
Fields FieldsOf(const ValueBounds& value);

// The bounds, or else that a shrink gives none.
void ReportReach(Job& job, const Minimized& result);

}  // namespace epsim::clients::cli

#endif  // EPSIM_CLIENTS_CLI_REACH_H_
