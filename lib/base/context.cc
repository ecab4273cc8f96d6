#include "base/context.h"

#include <unistd.h>

#include <algorithm>
#include <exception>
#include <limits>
#include <system_error>

#include "base/text.h"

namespace epsim::internal {
namespace {

constexpr std::uint64_t kStepsPerLook = 1024;
constexpr std::size_t kMostThreads = 256;

// Past this the kernel would kill the host, which is worse than an error.
std::size_t PhysicalMemory() {
  const auto pages = sysconf(_SC_PHYS_PAGES);
  const auto page_size = sysconf(_SC_PAGESIZE);
  if (pages <= 0 || page_size <= 0) return std::numeric_limits<std::size_t>::max();
  return static_cast<std::size_t>(pages) * static_cast<std::size_t>(page_size);
}

std::string InUnits(std::size_t bytes) {
  return bytes < (10U << 20) ? Cat((bytes + 1023) >> 10, " KiB") : Cat(bytes >> 20, " MiB");
}

void RunOnOwnThreads(std::size_t threads, std::size_t count,
                     const std::function<void(std::size_t)>& task) {
  std::atomic<std::size_t> next = 0;
  const auto work = [&] {
    for (std::size_t i = next++; i < count; i = next++) task(i);
  };
  std::vector<std::jthread> helpers;
  helpers.reserve(threads);
  for (std::size_t i = 1; i < std::min(threads, count); ++i) {
    try {
      helpers.emplace_back(work);
    } catch (const std::system_error&) {
      break;  // The threads that did start do all the work.
    }
  }
  work();
}

}  // namespace

void Context::Begin(const Limits& limits) {
  limits_ = limits;
  threads_ = limits.threads != 0 ? limits.threads : std::thread::hardware_concurrency();
  threads_ = std::clamp<std::size_t>(threads_, 1, kMostThreads);
  budget_ = limits.memory ? *limits.memory : PhysicalMemory() / 4 * 3;
  start_ = last_report_ = Clock::now();
  steps_ = next_look_ = 0;
}

bool Context::Expired() const {
  return limits_.stop.stop_requested() || (limits_.time && Clock::now() - start_ >= *limits_.time);
}

void Context::Look() {
  const bool report_always = limits_.progress && limits_.progress_interval.count() <= 0;
  next_look_ = report_always ? 0 : steps_ + kStepsPerLook;
  if (limits_.progress && Clock::now() - last_report_ >= limits_.progress_interval) {
    last_report_ = Clock::now();
    limits_.progress({.phase = phase_, .steps = steps_});
  }
  if (limits_.stop.stop_requested()) throw Error(ErrorKind::kStopped, "stopped on request");
  if (Expired()) throw Error(ErrorKind::kTimedOut, "the time limit has passed");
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
    RunOnOwnThreads(threads_, count, caught);
  }
  for (const std::exception_ptr& failure : failures) {
    if (failure) std::rethrow_exception(failure);
  }
}

}  // namespace epsim::internal
