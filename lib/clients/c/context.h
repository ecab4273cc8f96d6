// The frame of every call: its limits go in, and its warnings and its exception come out.
#ifndef EPSIM_CLIENTS_C_CONTEXT_H_
#define EPSIM_CLIENTS_C_CONTEXT_H_

#include <atomic>
#include <string>
#include <vector>

#include "epsim/error.h"
#include "epsim/limits.h"
#include "objects.h"

namespace epsim::c {

epsim_status StatusOf(ErrorKind kind);

class Context {
 public:
  Context();
  static Context* Of(const epsim_context* handle);  // Null unless it is a context.

  const Limits& limits() const { return limits_; }
  void SetLimits(const epsim_limits& limits);
  void SetCancelled(bool cancelled) { cancelled_.store(cancelled, std::memory_order_relaxed); }

  const epsim_report& report() const { return report_; }
  void Warn(const std::string& warning);
  void BeginCall() noexcept;
  epsim_status Fail() noexcept;  // Reports the exception that is being handled.

 private:
  void Describe(const Error& error);

  Limits limits_;
  std::atomic<bool> cancelled_ = false;
  epsim_report report_ = {};
  Storage texts_;  // Of the report.
  std::vector<const char*> warnings_;
};

// The body hands over its results last, when nothing can fail any more.
template <class Body>
epsim_status Call(epsim_context* handle, const Body& body) noexcept {
  Context* const context = Context::Of(handle);
  if (context == nullptr) return EPSIM_INVALID_ARGUMENT;
  context->BeginCall();
  try {
    body(*context);
    return EPSIM_OK;
  } catch (...) {
    return context->Fail();
  }
}

}  // namespace epsim::c

#endif  // EPSIM_CLIENTS_C_CONTEXT_H_
