// What a long call may spend, and how it reports back while it runs.
#ifndef EPSIM_LIMITS_H_
#define EPSIM_LIMITS_H_

#include <chrono>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <optional>
#include <string_view>
#include <version>

#ifdef __cpp_lib_jthread
#include <stop_token>
#endif

#include "epsim/language.h"

namespace epsim {

// The cores that the calling thread may use: those of its affinity mask, within its container's
// quota.
std::size_t UsableCores();

// Lets a host run epsim's parallel work on its own thread pool.
class Executor {
 public:
  virtual ~Executor() = default;

  // Calls task(0), ..., task(count - 1) and returns when all have returned.
  // The tasks never throw and never wait for each other, so any order and any
  // degree of parallelism will do.
  virtual void Run(std::size_t count, const std::function<void(std::size_t)>& task) = 0;
};

struct Progress {
  std::string_view phase = {};  // For people, such as "quotient". Valid during the callback.
  std::uint64_t steps = 0;      // Grows with the work done in this call.
};

// Each call gets its own limits. What a call does on reaching one is said
// where it is declared: it returns the bounds it has, or throws Error.
struct Limits {
#ifdef __cpp_lib_jthread
  std::stop_token stop = {};
#endif
  std::optional<std::chrono::duration<double>> time = {};
  // Bytes for epsim's working tables, those kept from earlier calls included.
  // Models that the caller holds do not count. The default is three quarters
  // of the machine's memory, or of the container's if that is less.
  std::optional<std::size_t> memory = {};

  // 0 means UsableCores(). No answer depends on this number.
  std::size_t threads = 1;
  // Not owned. It gets up to `threads` tasks at a time or, if that is left at 1,
  // UsableCores(). If null, epsim starts its own threads.
  Executor* executor = nullptr;

  // Called on the calling thread, at most once per interval. What it throws ends
  // the call. It may read the solver that calls it; asking or editing that throws Error.
  std::function<void(const Progress&)> progress = {};
  std::chrono::duration<double> progress_interval = std::chrono::milliseconds(100);

  // Stops the call once it returns true, as `stop` does where the standard library has that. It is
  // called often and from any thread, so it must be quick and safe there, and must not throw.
  std::function<bool()> cancelled = {};

  // The most states of models on demand, on both sides together, that an answer may rest on. A call
  // that needs more ends with ErrorKind::kTooManyStates.
  std::optional<std::size_t> states = {};
};

}  // namespace epsim

#endif  // EPSIM_LIMITS_H_
