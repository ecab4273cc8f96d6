// Each command fills in its job's report, or throws Error.
#ifndef EPSIM_CLIENTS_CLI_COMMANDS_H_
#define EPSIM_CLIENTS_CLI_COMMANDS_H_

#include "arguments.h"

namespace epsim::clients::cli {

// pair_commands.cc
Exit Distance(Job& job);
Exit Check(Job& job);

// kantorovich_commands.cc
Exit KantorovichDistance(Job& job);

// diff_command.cc
Exit Diff(Job& job);

// table_commands.cc
Exit AllPairs(Job& job);
Exit SameNames(Job& job);
Exit ListRelation(Job& job);

// proof_commands.cc
Exit Eval(Job& job);
Exit VerifyCertificate(Job& job);

// compare_command.cc
Exit Compare(Job& job);

// model_commands.cc
Exit Info(Job& job);  // With an output, it converts.
Exit MinimizeModel(Job& job);
Exit Parallel(Job& job);
Exit Choose(Job& job);
Exit Grid(Job& job);
Exit Random(Job& job);
Exit Noise(Job& job);
Exit SubsetSum(Job& job);

}  // namespace epsim::clients::cli

#endif  // EPSIM_CLIENTS_CLI_COMMANDS_H_
