// The threads that epsim starts itself. They last for one call of the API.
#ifndef EPSIM_BASE_THREAD_POOL_H_
#define EPSIM_BASE_THREAD_POOL_H_

#include <condition_variable>
#include <cstddef>
#include <mutex>
#include <thread>
#include <vector>

#include "epsim/limits.h"

namespace epsim::internal {

class ThreadPool final : public Executor {
 public:
  // It does without the workers that the system refuses.
  explicit ThreadPool(std::size_t workers);
  ~ThreadPool() override;

  // The caller works too, and waits only for tasks that a worker has begun.
  void Run(std::size_t count, const std::function<void(std::size_t)>& task) override;

 private:
  void Work();
  void RunUnclaimed(std::unique_lock<std::mutex>& lock);

  std::mutex mutex_;  // Guards the task, the two counts and `closing_`.
  std::condition_variable has_work_;
  std::condition_variable all_finished_;
  const std::function<void(std::size_t)>* task_ = nullptr;
  std::size_t unclaimed_ = 0;
  std::size_t unfinished_ = 0;
  bool closing_ = false;
  std::vector<std::thread> workers_;
};

}  // namespace epsim::internal

#endif  // EPSIM_BASE_THREAD_POOL_H_
