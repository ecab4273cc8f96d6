// The one object that every long loop is given: limits, counters and threads.
#ifndef EPSIM_BASE_CONTEXT_H_
#define EPSIM_BASE_CONTEXT_H_

#include <atomic>
#include <chrono>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <string_view>
#include <utility>
#include <vector>

#include "base/out_of_memory.h"
#include "epsim/error.h"
#include "epsim/limits.h"
#include "epsim/statistics.h"

namespace epsim::internal {

class ThreadPool;

class Context {
 public:
  explicit Context(const Limits& limits = {});
  ~Context();

  // Starts a call: the clock restarts, while memory and counters carry over.
  void Begin(const Limits& limits);
  // Lets go of the threads, and of the caller's callbacks.
  void End();

  // Names the work for the progress callback. `phase` must be a literal.
  void Enter(std::string_view phase) { phase_ = phase; }

  // Reports `steps` of work, each some nanoseconds, and throws Error if the
  // call must end. Poll only where unwinding leaves the data consistent, and
  // only on the calling thread.
  void Poll(std::uint64_t steps = 1) {
    steps_ += steps;
    if (steps_ >= next_look_) Look();
  }

  const Limits& limits() const { return limits_; }
  std::chrono::duration<double> elapsed() const { return Clock::now() - start_; }  // Of this call.
  bool CanBeInterrupted() const;
  // Whether Poll would throw Error. For any thread.
  bool Expired() const;
  void ThrowIfExpired() const;

  // Unless it is null, Poll calls this now and then. It must not poll.
  void SetSideWork(std::function<void()> work) { side_work_ = std::move(work); }

  std::size_t threads() const { return threads_; }

  // Runs task(0..count-1), on several threads if there are any. The first
  // task's exception, if one throws, reaches the caller.
  void Parallel(std::size_t count, const std::function<void(std::size_t)>& task);

  // Whether `bytes` more would still leave half of the budget: for caches.
  bool CanSpare(std::size_t bytes) const { return memory_ + bytes <= budget_ / 2; }

  Statistics& statistics() { return statistics_; }
  std::size_t peak_memory() const { return peak_memory_; }

 private:
  friend class Reservation;
  using Clock = std::chrono::steady_clock;

  bool IsStopped() const;
  void Look();
  void Charge(std::size_t bytes);

  Limits limits_;
  // A callback may say so only once, and to a worker, which then leaves its task undone.
  mutable std::atomic<bool> was_cancelled_ = false;
  std::size_t threads_ = 1;
  std::size_t budget_ = 0;
  Clock::time_point start_;
  Clock::time_point last_report_;
  std::string_view phase_;
  std::uint64_t steps_ = 0;
  std::uint64_t next_look_ = 0;
  std::atomic<std::size_t> memory_ = 0;
  std::atomic<std::size_t> peak_memory_ = 0;
  Statistics statistics_;
  std::function<void()> side_work_;
  std::unique_ptr<ThreadPool> pool_;
};

// A share of the memory budget, held as long as the table it stands for.
class Reservation {
 public:
  explicit Reservation(Context& context, std::size_t bytes = 0) : context_(context) {
    Resize(bytes);
  }
  // A copy of the table takes a share of its own.
  Reservation(const Reservation& other) : Reservation(other.context_, other.bytes_) {}
  Reservation(Reservation&& other) noexcept
      : context_(other.context_), bytes_(std::exchange(other.bytes_, 0)) {}
  Reservation& operator=(const Reservation&) = delete;
  ~Reservation() { context_.memory_ -= bytes_; }

  // Throws Error, and keeps its size, if the budget does not allow it.
  void Resize(std::size_t bytes) {
    if (bytes > bytes_) context_.Charge(bytes - bytes_);
    if (bytes < bytes_) context_.memory_ -= bytes_ - bytes;
    bytes_ = bytes;
  }
  std::size_t bytes() const { return bytes_; }

 private:
  Context& context_;
  std::size_t bytes_ = 0;
};

template <class... Vectors>
std::size_t BytesOf(const Vectors&... vectors) {
  // NOLINTNEXTLINE(bugprone-sizeof-expression): a table may hold pointers.
  return ((vectors.size() * sizeof(typename Vectors::value_type)) + ...);
}

}  // namespace epsim::internal

#endif  // EPSIM_BASE_CONTEXT_H_
