// The threads that epsim starts itself. They last for one call of the API.
#ifndef EPSIM_BASE_CREW_H_
#define EPSIM_BASE_CREW_H_

#include <atomic>
#include <condition_variable>
#include <cstddef>
#include <mutex>
#include <thread>
#include <vector>

#include "epsim/limits.h"

namespace epsim::internal {

class Crew final : public Executor {
 public:
  // It does without the helpers that the system refuses.
  explicit Crew(std::size_t helpers);
  ~Crew() override;

  // The caller works too, and waits only for tasks that a helper has begun.
  void Run(std::size_t count, const std::function<void(std::size_t)>& task) override;

 private:
  void Help();
  void WorkOff(std::unique_lock<std::mutex>& lock);

  std::mutex mutex_;
  std::condition_variable changed_;
  const std::function<void(std::size_t)>* task_ = nullptr;
  // Changed under the mutex, but watched without it.
  std::atomic<std::size_t> unclaimed_ = 0;
  std::atomic<std::size_t> unfinished_ = 0;
  std::atomic<bool> dismissed_ = false;
  std::vector<std::jthread> helpers_;
};

}  // namespace epsim::internal

#endif  // EPSIM_BASE_CREW_H_
