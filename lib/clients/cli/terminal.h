// Standard error, and the user's Ctrl-C.
#ifndef EPSIM_CLIENTS_CLI_TERMINAL_H_
#define EPSIM_CLIENTS_CLI_TERMINAL_H_

#include <chrono>
#include <mutex>
#include <stop_token>
#include <string_view>

#include "epsim/limits.h"

namespace epsim::clients::cli {

// Must come before any other thread starts. A second Ctrl-C ends the process at
// once, as does a first that goes unheeded.
std::stop_token StopOnInterrupt();

// For any thread.
class Terminal {
 public:
  void Tell(std::string_view kind, std::string_view message);
  // Silent for the first second, and unless standard error is a terminal.
  void Show(const Progress& progress);
  void ClearProgress();

 private:
  std::mutex mutex_;
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
  bool showing_ = false;
};

}  // namespace epsim::clients::cli

#endif  // EPSIM_CLIENTS_CLI_TERMINAL_H_
