#include "terminal.h"

#include <pthread.h>
#include <unistd.h>

#include <csignal>
#include <cstdlib>
#include <iostream>
#include <system_error>
#include <thread>
#include <utility>

#include "arguments.h"

namespace epsim::clients::cli {
namespace {

constexpr std::string_view kEraseLine = "\r\x1B[K";

}  // namespace

std::stop_token StopOnInterrupt() {
  std::signal(SIGXFSZ, SIG_IGN);  // So that a file size limit fails the write, not the process.
  sigset_t signals;
  sigemptyset(&signals);
  sigaddset(&signals, SIGINT);
  sigaddset(&signals, SIGTERM);
  pthread_sigmask(SIG_BLOCK, &signals, nullptr);
  std::stop_source source;
  try {
    std::thread([signals, source]() mutable {
      int signal = 0;
      sigwait(&signals, &signal);
      source.request_stop();
      // Tools such as timeout send one signal twice: to the process, and to its group.
      std::this_thread::sleep_for(std::chrono::milliseconds(500));
      const timespec now = {};
      while (sigtimedwait(&signals, nullptr, &now) > 0) continue;
      const timespec patience = {.tv_sec = 5, .tv_nsec = 0};
      sigtimedwait(&signals, nullptr, &patience);
      constexpr std::string_view kLastWords = "interrupted: stopped on request, with no report\n";
      // Not through std::cerr, which another thread may be using.
      [[maybe_unused]] const auto written =
          write(STDERR_FILENO, kLastWords.data(), kLastWords.size());
      std::_Exit(static_cast<int>(Exit::kInterrupted));
    }).detach();
  } catch (const std::system_error&) {
    pthread_sigmask(SIG_UNBLOCK, &signals, nullptr);
  }
  return source.get_token();
}

void Terminal::Tell(std::string_view kind, std::string_view message) {
  ClearProgress();
  const std::scoped_lock lock(mutex_);
  std::cerr << kind << ": " << message << '\n';
}

void Terminal::Show(const Progress& progress) {
  const auto seconds =
      std::chrono::duration_cast<std::chrono::seconds>(std::chrono::steady_clock::now() - start_);
  if (seconds.count() == 0 || isatty(STDERR_FILENO) == 0) return;
  const std::scoped_lock lock(mutex_);
  std::cerr << kEraseLine << seconds.count() << " s: " << progress.phase << ", " << progress.steps
            << " steps" << std::flush;
  showing_ = true;
}

void Terminal::ClearProgress() {
  const std::scoped_lock lock(mutex_);
  if (std::exchange(showing_, false)) std::cerr << kEraseLine << std::flush;
}

}  // namespace epsim::clients::cli
