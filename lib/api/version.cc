#include "epsim/epsim.h"

namespace epsim {

std::string_view Version() { return EPSIM_VERSION; }

}  // namespace epsim
