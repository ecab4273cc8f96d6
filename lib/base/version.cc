#include "epsim/epsim.h"

// Two steps, so that the numbers are spelled and not the names of their macros.
#define EPSIM_SPELL(major, minor, patch) #major "." #minor "." #patch
#define EPSIM_DOTTED(major, minor, patch) EPSIM_SPELL(major, minor, patch)

namespace epsim {

std::string_view Version() {
  return EPSIM_DOTTED(EPSIM_VERSION_MAJOR, EPSIM_VERSION_MINOR, EPSIM_VERSION_PATCH);
}

}  // namespace epsim
