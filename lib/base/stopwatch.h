#ifndef EPSIM_BASE_STOPWATCH_H_
#define EPSIM_BASE_STOPWATCH_H_

#include <chrono>

namespace epsim::internal {

// Adds its own lifetime to a total.
class Stopwatch {
 public:
  explicit Stopwatch(double& seconds) : seconds_(seconds) {}
  Stopwatch(const Stopwatch&) = delete;
  Stopwatch& operator=(const Stopwatch&) = delete;
  ~Stopwatch() { seconds_ += std::chrono::duration<double>(Clock::now() - start_).count(); }

 private:
  using Clock = std::chrono::steady_clock;

  double& seconds_;
  Clock::time_point start_ = Clock::now();
};

}  // namespace epsim::internal

#endif  // EPSIM_BASE_STOPWATCH_H_
