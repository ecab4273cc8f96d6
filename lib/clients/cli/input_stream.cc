#include "input_stream.h"

#include <fcntl.h>
#include <poll.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <chrono>
#include <filesystem>
#include <system_error>
#include <utility>

#include "epsim/error.h"

namespace epsim::clients::cli {
namespace {

class WaitingBuffer : public std::streambuf {
 public:
  WaitingBuffer(const std::string& path, Limits limits)
      : name_(path == "-" ? "standard input" : path),
        limits_(std::move(limits)),
        is_own_(path != "-") {
    if (!is_own_) return;
    if (std::error_code unknown; std::filesystem::is_directory(path, unknown))
      Refuse("open", EISDIR);
    // Opening a named pipe would otherwise wait for its writer.
    file_ = open(path.c_str(), O_RDONLY | O_CLOEXEC | O_NONBLOCK);
    if (file_ < 0) Refuse("open", errno);
  }
  WaitingBuffer(const WaitingBuffer&) = delete;
  WaitingBuffer& operator=(const WaitingBuffer&) = delete;
  ~WaitingBuffer() override {
    if (is_own_) close(file_);
  }

 private:
  using Clock = std::chrono::steady_clock;
  static constexpr int kMillisecondsPerLook = 50;

  [[noreturn]] void Refuse(const std::string& verb, int code) const {
    const std::string reason = std::generic_category().message(code);
    throw Error(ErrorKind::kIo, "cannot " + verb + " the file (" + reason + "); check its name",
                {name_});
  }

  int_type underflow() override {
    for (;;) {
      if (limits_.stop.stop_requested()) throw Error(ErrorKind::kStopped, "stopped on request");
      if (limits_.time && Clock::now() - start_ >= *limits_.time) {
        throw Error(ErrorKind::kTimedOut, "the time limit has passed");
      }
      pollfd wanted = {.fd = file_, .events = POLLIN, .revents = 0};
      const int ready = poll(&wanted, 1, kMillisecondsPerLook);
      if (ready == 0) continue;
      const ssize_t count = ready < 0 ? -1 : read(file_, bytes_.data(), bytes_.size());
      if (count >= 0) {
        setg(bytes_.data(), bytes_.data(), bytes_.data() + count);
        return count == 0 ? traits_type::eof() : traits_type::to_int_type(bytes_[0]);
      }
      if (errno != EINTR && errno != EAGAIN) Refuse("read", errno);
    }
  }

  std::string name_;
  Limits limits_;
  Clock::time_point start_ = Clock::now();
  bool is_own_;
  int file_ = STDIN_FILENO;
  std::array<char, std::size_t{64} << 10> bytes_ = {};
};

}  // namespace

InputStream::InputStream(const std::string& path, const Limits& limits)
    : std::istream(nullptr), buffer_(std::make_unique<WaitingBuffer>(path, limits)) {
  rdbuf(buffer_.get());
  exceptions(badbit);  // So that the buffer's Error reaches the reader's caller.
}

}  // namespace epsim::clients::cli
