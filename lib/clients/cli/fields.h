// Which fields an answer has under --json. That depends on the command and its options alone.
#ifndef EPSIM_CLIENTS_CLI_FIELDS_H_
#define EPSIM_CLIENTS_CLI_FIELDS_H_

#include "arguments.h"
#include "report.h"

namespace epsim::clients::cli {

// Sets each to null, which stays if the command finds no value for it, or is interrupted.
void DeclareFields(const Arguments& arguments, Report& report);

}  // namespace epsim::clients::cli

#endif  // EPSIM_CLIENTS_CLI_FIELDS_H_
