#include "base/thread_pool.h"

#include <exception>

namespace epsim::internal {

ThreadPool::ThreadPool(std::size_t workers) {
  workers_.reserve(workers);
  try {
    while (workers_.size() < workers) workers_.emplace_back([this] { Work(); });
  } catch (const std::exception&) {
    return;  // Out of threads, or of memory.
  }
}

ThreadPool::~ThreadPool() {
  {
    const std::scoped_lock lock(mutex_);
    closing_ = true;
  }
  has_work_.notify_all();
  for (std::thread& worker : workers_) worker.join();
}

void ThreadPool::RunUnclaimed(std::unique_lock<std::mutex>& lock) {
  while (unclaimed_ > 0) {
    const std::size_t index = --unclaimed_;
    lock.unlock();
    (*task_)(index);
    lock.lock();
    if (--unfinished_ == 0) all_finished_.notify_one();
  }
}

void ThreadPool::Work() {
  std::unique_lock lock(mutex_);
  while (!closing_) {
    has_work_.wait(lock, [&] { return unclaimed_ > 0 || closing_; });
    RunUnclaimed(lock);
  }
}

void ThreadPool::Run(std::size_t count, const std::function<void(std::size_t)>& task) {
  std::unique_lock lock(mutex_);
  task_ = &task;
  unclaimed_ = unfinished_ = count;
  has_work_.notify_all();
  RunUnclaimed(lock);
  all_finished_.wait(lock, [&] { return unfinished_ == 0; });
}

}  // namespace epsim::internal
