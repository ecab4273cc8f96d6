// Any word makes a state in a .pa file, so a misspelling is no error. This finds the likely ones.
#ifndef EPSIM_MODEL_IO_PA_SLIPS_H_
#define EPSIM_MODEL_IO_PA_SLIPS_H_

#include <cstddef>
#include <span>
#include <string>

#include "model/io/reading.h"

namespace epsim::internal {

// Where a file names one state.
struct StateUse {
  std::size_t first_line;
  bool is_declared = false;
  bool is_source = false;  // Of a choice.
  bool is_target = false;
  bool has_bare_semicolon = false;
};

// Gives at most one warning for each kind of slip.
void WarnOfSlips(std::span<const std::string> names, std::span<const StateUse> uses,
                 Reading& reading);

}  // namespace epsim::internal

#endif  // EPSIM_MODEL_IO_PA_SLIPS_H_
