#include "base/crew.h"

#include <chrono>
#include <system_error>

namespace epsim::internal {
namespace {

// Waking a thread that sleeps can take as long as a whole round of refinement,
// so it first watches for a moment. Returns with the lock held.
template <class Condition>
std::unique_lock<std::mutex> Await(std::mutex& mutex, std::condition_variable& changed,
                                   Condition condition) {
  const auto end = std::chrono::steady_clock::now() + std::chrono::milliseconds(1);
  while (!condition() && std::chrono::steady_clock::now() < end) std::this_thread::yield();
  std::unique_lock lock(mutex, std::defer_lock);
  while (!lock.try_lock()) std::this_thread::yield();
  // One wait, not a loop: having been woken, it is back to watching.
  if (!condition()) changed.wait(lock);  // NOLINT(*-spuriously-wake-up-functions)
  return lock;
}

}  // namespace

Crew::Crew(std::size_t helpers) {
  helpers_.reserve(helpers);
  try {
    while (helpers_.size() < helpers) helpers_.emplace_back([this] { Help(); });
  } catch (const std::system_error&) {
    return;
  }
}

Crew::~Crew() {
  const std::scoped_lock lock(mutex_);
  dismissed_ = true;
  changed_.notify_all();
}

void Crew::WorkOff(std::unique_lock<std::mutex>& lock) {
  while (unclaimed_ > 0) {
    const std::size_t index = --unclaimed_;
    lock.unlock();
    (*task_)(index);
    lock.lock();
    if (--unfinished_ == 0) changed_.notify_all();
  }
}

void Crew::Help() {
  while (!dismissed_) {
    std::unique_lock lock = Await(mutex_, changed_, [&] { return unclaimed_ > 0 || dismissed_; });
    WorkOff(lock);
  }
}

void Crew::Run(std::size_t count, const std::function<void(std::size_t)>& task) {
  {
    std::unique_lock lock(mutex_);
    task_ = &task;
    unclaimed_ = unfinished_ = count;
    changed_.notify_all();
    WorkOff(lock);
  }
  while (unfinished_ > 0) Await(mutex_, changed_, [&] { return unfinished_ == 0; });
}

}  // namespace epsim::internal
