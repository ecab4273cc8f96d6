// The way to where two sides part, for people and as JSON.
#ifndef EPSIM_CLIENTS_CLI_PATH_H_
#define EPSIM_CLIENTS_CLI_PATH_H_

#include "job.h"

namespace epsim::cli {

void ReportPath(Job& job, const Explanation& explanation);

}  // namespace epsim::cli

#endif  // EPSIM_CLIENTS_CLI_PATH_H_
