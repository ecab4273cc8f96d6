#include "base/context.h"

#include <algorithm>
#include <exception>

#include "base/machine.h"
#include "base/text.h"
#include "base/thread_pool.h"

namespace epsim::internal {
namespace {

constexpr std::uint64_t kStepsPerLook = 1024;
constexpr std::size_t kMostThreads = 256;

std::size_t ThreadsWanted(const Limits& limits) {
  if (limits.threads > 1 || (limits.threads == 1 && limits.executor == nullptr)) {
    return limits.threads;
  }
  const std::size_t least = limits.executor != nullptr ? 2 : 1;
  return std::max<std::size_t>(least, UsableCores());
}

std::string InUnits(std::size_t bytes) {
  return bytes < (10U << 20) ? Cat((bytes + 1023) >> 10, " KiB") : Cat(bytes >> 20, " MiB");
}

}  // namespace

Context::Context(const Limits& limits) { Begin(limits); }
Context::~Context() = default;

void Context::End() {
  limits_ = {};
  was_cancelled_ = false;
  pool_.reset();
}

void Context::Begin(const Limits& limits) {
  limits_ = limits;
  was_cancelled_ = false;
  threads_ = std::clamp<std::size_t>(ThreadsWanted(limits), 1, kMostThreads);
  // Past what is usable the kernel would kill the host, which is worse than an error.
  budget_ = limits.memory ? *limits.memory : UsableMemory() / 4 * 3;
  start_ = last_report_ = Clock::now();
  steps_ = next_look_ = 0;
}

bool Context::IsStopped() const {
#ifdef __cpp_lib_jthread
  if (limits_.stop.stop_requested()) return true;
#endif
  if (!was_cancelled_ && limits_.cancelled && limits_.cancelled()) was_cancelled_ = true;
  return was_cancelled_;
}

bool Context::Expired() const {
  return IsStopped() || (limits_.time && Clock::now() - start_ >= *limits_.time);
}

void Context::Look() {
  const bool report_always = limits_.progress && limits_.progress_interval.count() <= 0;
  next_look_ = report_always ? 0 : steps_ + kStepsPerLook;
  if (limits_.progress && Clock::now() - last_report_ >= limits_.progress_interval) {
    last_report_ = Clock::now();
    limits_.progress({.phase = phase_, .steps = steps_});
  }
  if (side_work_) side_work_();
  ThrowIfExpired();
}

bool Context::CanBeInterrupted() const {
#ifdef __cpp_lib_jthread
  if (limits_.stop.stop_possible()) return true;
#endif
  return limits_.time || limits_.cancelled;
}

void Context::ThrowIfExpired() const {
  if (!Expired()) return;
  if (IsStopped()) throw Error(ErrorKind::kStopped, "stopped on request");
  throw Error(ErrorKind::kTimedOut, "the time limit has passed");
}

void Context::Charge(std::size_t bytes) {
  const std::size_t before = memory_;
  if (bytes > budget_ || before > budget_ - bytes) {
    throw Error(ErrorKind::kOutOfMemory,
                Cat("out of memory", phase_.empty() ? "" : Cat(" in the ", phase_), ": it needs ",
                    InUnits(before + bytes), " or more, and the budget is ", InUnits(budget_)));
  }
  const std::size_t total = memory_ += bytes;
  std::size_t peak = peak_memory_;
  while (total > peak && !peak_memory_.compare_exchange_weak(peak, total)) {
  }
}

void Context::Parallel(std::size_t count, const std::function<void(std::size_t)>& task) {
  if (threads_ == 1 || count <= 1) {
    for (std::size_t i = 0; i < count; ++i) task(i);
    return;
  }
  std::vector<std::exception_ptr> failures(count);
  const std::function<void(std::size_t)> caught = [&](std::size_t i) {
    try {
      task(i);
    } catch (...) {
      failures[i] = std::current_exception();
    }
  };
  if (limits_.executor != nullptr) {
    limits_.executor->Run(count, caught);
  } else {
    if (!pool_) pool_ = std::make_unique<ThreadPool>(threads_ - 1);
    pool_->Run(count, caught);
  }
  for (const std::exception_ptr& failure : failures) {
    if (failure) std::rethrow_exception(failure);
  }
}

}  // namespace epsim::internal
