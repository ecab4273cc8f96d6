#ifndef EPSIM_CLIENTS_CLI_OUTPUTS_H_
#define EPSIM_CLIENTS_CLI_OUTPUTS_H_

#include "arguments.h"

namespace epsim::clients::cli {

// Throws Error, before any work is done, if writing the files that were asked
// for would lose a model or each other.
void RequireSafeOutputs(const Arguments& arguments);

}  // namespace epsim::clients::cli

#endif  // EPSIM_CLIENTS_CLI_OUTPUTS_H_
