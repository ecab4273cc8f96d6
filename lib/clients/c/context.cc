#include "context.h"

#include <algorithm>
#include <cmath>
#include <stdexcept>

#include "arguments.h"
#include "report/advice.h"

namespace epsim::c {
namespace {

constexpr epsim_report PlainReport(epsim_status status, const char* cause) {
  return {status, 0, nullptr, cause, cause, "", 0, 0};
}

constexpr epsim_report kNoContext =
    PlainReport(EPSIM_INVALID_ARGUMENT, "the context is null, or is not a context");

std::string Advised(const std::string& message, const std::vector<Option>& options) {
  return clients::WithAdvice(message, options, &clients::Spelling::c);
}

std::size_t Clamped(std::uint64_t value) { return std::min<std::uint64_t>(value, SIZE_MAX); }

}  // namespace

epsim_status StatusOf(ErrorKind kind) {
  switch (kind) {
    case ErrorKind::kInvalidArgument:
      return EPSIM_INVALID_ARGUMENT;
    case ErrorKind::kBadInput:
      return EPSIM_BAD_INPUT;
    case ErrorKind::kUnsupported:
      return EPSIM_UNSUPPORTED;
    case ErrorKind::kTooLarge:
      return EPSIM_TOO_LARGE;
    case ErrorKind::kIo:
      return EPSIM_IO;
    case ErrorKind::kStopped:
      return EPSIM_CANCELLED;
    case ErrorKind::kTimedOut:
      return EPSIM_TIMED_OUT;
    case ErrorKind::kOutOfMemory:
      return EPSIM_OUT_OF_MEMORY;
    case ErrorKind::kTooManyStates:
      return EPSIM_TOO_MANY_STATES;
  }
  return EPSIM_INTERNAL;
}

Context::Context() {
  limits_.cancelled = [this] { return cancelled_.load(std::memory_order_relaxed); };
  BeginCall();
}

Context* Context::Of(const epsim_context* handle) {
  if (handle == nullptr || HeaderOf(handle).kind != Kind::kContext) return nullptr;
  return reinterpret_cast<Context*>(const_cast<epsim_context*>(handle));
}

void Context::SetLimits(const epsim_limits& limits) {
  if (std::isnan(limits.seconds) || limits.seconds < 0) Refuse("seconds must be 0 or more");
  limits_.time.reset();
  limits_.memory.reset();
  limits_.states.reset();
  if (limits.seconds > 0 && std::isfinite(limits.seconds)) limits_.time.emplace(limits.seconds);
  if (limits.bytes > 0) limits_.memory = Clamped(limits.bytes);
  if (limits.states > 0) limits_.states = Clamped(limits.states);
  limits_.threads = std::max<std::size_t>(Clamped(limits.threads), 1);
}

void Context::Warn(const std::string& warning) {
  warnings_.push_back(texts_.Text(Advised(Printable(warning), OptionsAdvisedBy(warning))));
  report_.warnings = warnings_.data();
  ++report_.warning_count;
}

void Context::BeginCall() noexcept {
  report_ = PlainReport(EPSIM_OK, "");
  texts_ = {};
  warnings_.clear();
}

void Context::Describe(const Error& error) {
  epsim_report report = report_;
  report.status = StatusOf(error.kind());
  report.message = texts_.Text(Advised(error.what(), error.options()));
  report.cause = texts_.Text(Printable(error.cause()));
  report.file = texts_.Text(error.location().file);
  report.line = error.location().line;
  report.column = error.location().column;
  report_ = report;
}

epsim_status Context::Fail() noexcept {
  try {
    try {
      throw;
    } catch (const Error& error) {
      Describe(error);
    } catch (const std::bad_alloc&) {
      throw;
    } catch (const std::length_error&) {
      Describe(Error(ErrorKind::kTooLarge, "an array is longer than this machine can hold"));
    } catch (const std::exception& other) {
      report_ = PlainReport(EPSIM_INTERNAL, texts_.Text(other.what()));
    } catch (...) {
      report_ = PlainReport(EPSIM_INTERNAL, "an unknown exception");
    }
  } catch (...) {  // There is no memory even for the report.
    report_ = PlainReport(EPSIM_OUT_OF_MEMORY, "out of memory");
  }
  return report_.status;
}

}  // namespace epsim::c

namespace c = epsim::c;

uint32_t epsim_version() { return EPSIM_VERSION_NUMBER; }

epsim_status epsim_context_new(epsim_context** context) try {
  if (context == nullptr) return EPSIM_INVALID_ARGUMENT;
  *context = reinterpret_cast<epsim_context*>(c::Make<c::Context>(c::Kind::kContext).release());
  return EPSIM_OK;
} catch (...) {
  return EPSIM_OUT_OF_MEMORY;
}

const epsim_report* epsim_last_report(const epsim_context* context) {
  const c::Context* const found = c::Context::Of(context);
  return found == nullptr ? &c::kNoContext : &found->report();
}

epsim_status epsim_set_limits(epsim_context* context, const epsim_limits* limits) {
  return c::Call(context, [&](c::Context& call) { call.SetLimits(c::Sized(limits, "limits")); });
}

epsim_status epsim_set_cancelled(epsim_context* context, uint32_t cancelled) {
  c::Context* const found = c::Context::Of(context);
  if (found == nullptr) return EPSIM_INVALID_ARGUMENT;
  found->SetCancelled(cancelled != 0);
  return EPSIM_OK;
}
