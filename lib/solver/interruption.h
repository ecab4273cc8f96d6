// For the calls that report a limit in their result.
#ifndef EPSIM_SOLVER_INTERRUPTION_H_
#define EPSIM_SOLVER_INTERRUPTION_H_

#include <optional>

#include "epsim/error.h"

namespace epsim::internal {

// Runs `body`, and returns the limit that interrupted it, if any did. `also` counts as one.
template <class Body>
std::optional<Error> InterruptionOf(Body body, std::optional<ErrorKind> also = {}) {
  try {
    body();
  } catch (const Error& error) {
    const ErrorKind kind = error.kind();
    if (kind != ErrorKind::kStopped && kind != ErrorKind::kTimedOut &&
        kind != ErrorKind::kOutOfMemory && kind != also) {
      throw;
    }
    return error;
  }
  return std::nullopt;
}

}  // namespace epsim::internal

#endif  // EPSIM_SOLVER_INTERRUPTION_H_
