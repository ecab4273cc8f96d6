#include "base/out_of_memory.h"

namespace epsim::internal {
namespace {

const AllocationError& SpareError() {
  static const AllocationError kError;
  return kError;
}

// Made when the library is loaded, while there is still memory.
[[maybe_unused]] const AllocationError& kSpareError = SpareError();  // NOLINT(cert-err58-cpp)

}  // namespace

void ThrowOutOfMemory() { throw AllocationError(SpareError()); }

}  // namespace epsim::internal
