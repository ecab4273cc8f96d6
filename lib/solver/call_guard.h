// What every public call of a solver goes through.
#ifndef EPSIM_SOLVER_CALL_GUARD_H_
#define EPSIM_SOLVER_CALL_GUARD_H_

#include <optional>

#include "absl/cleanup/cleanup.h"
#include "base/context.h"
#include "base/require.h"

namespace epsim::internal {

class CallGuard {
 public:
  // A solver that works for another has that one's context, and with it its limits and counters.
  explicit CallGuard(Context* outer = nullptr)
      : context_(outer != nullptr ? *outer : own_.emplace()) {}

  Context& context() { return context_; }
  Statistics statistics() {
    Statistics statistics = context_.statistics();
    statistics.peak_memory = context_.peak_memory();
    return statistics;
  }

  // Calls body(), unless the solver is calling back from another call.
  template <class Body>
  auto WhenIdle(Body body) const {
    return Guarded([&] {
      RequireArgument(!is_busy_, "a solver cannot be asked or edited from its own callback");
      return body();
    });
  }

  // Calls body() under the limits. Only an Error other than a failed allocation is known to leave
  // the solver's tables consistent, so after anything else it drops `tables`.
  template <class Tables, class Body>
  auto Run(const Limits& limits, Tables& tables, Body body) {
    WhenIdle([&] { is_busy_ = true; });
    const absl::Cleanup end = [&] {
      if (own_) own_->End();
      is_busy_ = false;
    };
    try {
      return Guarded([&] {
        if (own_) own_->Begin(limits);
        return body();
      });
    } catch (const AllocationError&) {
      tables.reset();
      throw;
    } catch (const Error&) {
      throw;
    } catch (...) {
      tables.reset();
      throw;
    }
  }

 private:
  std::optional<Context> own_;
  Context& context_;
  bool is_busy_ = false;
};

// For the calls that report a limit in their result. Runs `body`, and returns the limit that
// interrupted it, if any did. `also` counts as one.
template <class Body>
std::optional<Error> InterruptionOf(Body body, std::optional<ErrorKind> also = {}) {
  try {
    body();
  } catch (const Error& error) {
    const ErrorKind kind = error.kind();
    if (kind != ErrorKind::kStopped && kind != ErrorKind::kTimedOut &&
        kind != ErrorKind::kOutOfMemory && kind != ErrorKind::kTooManyStates && kind != also) {
      throw;
    }
    return error;
  }
  return std::nullopt;
}

}  // namespace epsim::internal

#endif  // EPSIM_SOLVER_CALL_GUARD_H_
