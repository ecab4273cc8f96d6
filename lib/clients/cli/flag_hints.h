// The library's messages name an option in words, since a host has no flags.
// The command line adds the flag.
#ifndef EPSIM_CLIENTS_CLI_FLAG_HINTS_H_
#define EPSIM_CLIENTS_CLI_FLAG_HINTS_H_

#include <string>
#include <string_view>

namespace epsim::cli {

// "...; normalize the rows" becomes "...; normalize the rows (--normalize)".
std::string WithFlagHints(std::string_view message);

}  // namespace epsim::cli

#endif  // EPSIM_CLIENTS_CLI_FLAG_HINTS_H_
