// Lets work that may run on any thread look at the limits.
#ifndef EPSIM_BASE_PULSE_H_
#define EPSIM_BASE_PULSE_H_

#include <cstdint>

#include "base/context.h"

namespace epsim::internal {

class Pulse {
 public:
  explicit Pulse(Context& context) : context_(&context) {}

  // Only the calling thread may poll the context; the others look at the clock and the stop token.
  void SetShared(bool is_shared) { is_shared_ = is_shared; }

  // Throws Error if the call must end.
  void Beat(std::uint64_t steps) {
    if (!is_shared_) return context_->Poll(steps);
    steps_ += steps;
    if (steps_ < kStepsPerLook) return;
    steps_ = 0;
    context_->ThrowIfExpired();
  }

 private:
  static constexpr std::uint64_t kStepsPerLook = 1 << 14;

  Context* context_;
  bool is_shared_ = false;
  std::uint64_t steps_ = 0;
};

}  // namespace epsim::internal

#endif  // EPSIM_BASE_PULSE_H_
