// How a failed allocation leaves the library: as an Error. Every public call that
// allocates runs in Guarded, or catches std::bad_alloc and calls ThrowOutOfMemory.
#ifndef EPSIM_BASE_OUT_OF_MEMORY_H_
#define EPSIM_BASE_OUT_OF_MEMORY_H_

#include <new>

#include "epsim/error.h"

namespace epsim::internal {

// The library makes public calls itself, such as Rational's. So this, unlike the
// Error for an exceeded budget, can strike in the middle of anything.
class AllocationError : public Error {
 public:
  // The cause fits inside a std::string, so that a copy allocates nothing.
  AllocationError() : Error(ErrorKind::kOutOfMemory, "out of memory") {}
};

// Throws AllocationError, and needs no memory for it.
[[noreturn]] void ThrowOutOfMemory();

template <class Body>
auto Guarded(Body&& body) {
  try {
    return body();
  } catch (const std::bad_alloc&) {
    ThrowOutOfMemory();
  }
}

}  // namespace epsim::internal

#endif  // EPSIM_BASE_OUT_OF_MEMORY_H_
