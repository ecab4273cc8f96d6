// Models from programs in the PRISM language or JANI. Storm builds them, in a Python process of its
// own, which a limit can end at any time.
#ifndef EPSIM_CLIENTS_PROGRAMS_PROGRAMS_H_
#define EPSIM_CLIENTS_PROGRAMS_PROGRAMS_H_

#include <filesystem>
#include <string>
#include <vector>

#include "epsim/io.h"

namespace epsim::clients {

struct ProgramOptions {
  std::string constants = {};                 // As "N=16,MAX=2". A later value counts.
  std::vector<std::string> definitions = {};  // Each as "label=expression".
  std::string python = {};                    // The one that epsim was installed with, if any.
};

// As ReadModel, but the file may be a program. Sets `is_program` if it is.
Model ReadModelOrProgram(const std::filesystem::path& path, const ReadOptions& options,
                         const ProgramOptions& program, const Limits& limits, bool& is_program);

}  // namespace epsim::clients

#endif  // EPSIM_CLIENTS_PROGRAMS_PROGRAMS_H_
