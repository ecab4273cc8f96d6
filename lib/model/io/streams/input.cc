#include "model/io/streams/input.h"

#include <fcntl.h>
#include <poll.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <istream>

#include "model/io/streams/descriptor.h"
#include "model/io/streams/wide_text.h"

namespace epsim::internal {
namespace {

constexpr std::size_t kBufferBytes = std::size_t{64} << 10;
constexpr std::size_t kBytesPerStep = 16;
constexpr int kMillisecondsPerLook = 50;

// Waits a short while, and returns whether a read would now not have to.
bool HasInput(const Descriptor& file) {
  pollfd wanted = {.fd = file.get(), .events = POLLIN, .revents = 0};
  return poll(&wanted, 1, kMillisecondsPerLook) > 0;
}

}  // namespace

Input::Input(std::string name, Source source, std::uint64_t size_hint, Context& context)
    : name_(std::move(name)),
      source_(std::move(source)),
      size_hint_(size_hint),
      context_(context),
      memory_(context, kBufferBytes),
      buffer_(kBufferBytes + 1),
      next_(buffer_.data()),
      end_(buffer_.data()) {}

std::unique_ptr<Input> Input::OfFile(const std::filesystem::path& path, Context& context) {
  // Opening a named pipe would otherwise wait for its writer, whatever the limits.
  const auto file =
      std::make_shared<Descriptor>(open(path.c_str(), O_RDONLY | O_CLOEXEC | O_NONBLOCK));
  struct stat status = {};
  if (!file->is_open() || fstat(file->get(), &status) != 0) {
    ThrowSystemError(path, "cannot open the file", "check its name and permissions");
  }
  const bool is_regular = S_ISREG(status.st_mode);
  const auto read_some = [file, path, is_regular, &context](std::span<char> bytes) {
    for (;;) {
      if (is_regular || HasInput(*file)) {
        const ssize_t count = read(file->get(), bytes.data(), bytes.size());
        // A trickle of bytes is too few steps for Poll ever to look.
        if (count >= 0 && !context.Expired()) return static_cast<std::size_t>(count);
        if (count < 0 && errno != EINTR && errno != EAGAIN) {
          ThrowSystemError(path, "cannot read the file", "name a model file");
        }
      }
      context.Poll(kBufferBytes);  // Enough steps for a look at the limits.
    }
  };
  return std::make_unique<Input>(path.string(), read_some, status.st_size, context);
}

std::unique_ptr<Input> Input::OfStream(std::istream& in, std::string_view name, Context& context) {
  const auto read_some = [&in, file = std::string(name)](std::span<char> bytes) {
    try {
      in.read(bytes.data(), static_cast<std::streamsize>(bytes.size()));
    } catch (const std::ios::failure&) {
      // The stream may be set to throw at its end; its state tells the rest.
    }
    if (in.bad()) throw Error(ErrorKind::kIo, "cannot read the stream", {file});
    return static_cast<std::size_t>(in.gcount());
  };
  return std::make_unique<Input>(std::string(name), read_some, 0, context);
}

// Adds at least one byte to those unread, unless there is none.
bool Input::Fill() {
  if (exhausted_) return false;
  const auto unread = static_cast<std::size_t>(end_ - next_);
  if (next_ != buffer_.data()) std::memmove(buffer_.data(), next_, unread);
  if (unread == buffer_.size() - 1) {
    memory_.Resize(2 * unread);
    buffer_.resize(2 * unread + 1);
  }
  next_ = buffer_.data();
  end_ = buffer_.data() + unread;
  const std::size_t count = source_({end_, buffer_.size() - 1 - unread});
  end_ += count;
  bytes_read_ += count;
  exhausted_ = count == 0;
  context_.Poll(1 + count / kBytesPerStep);
  return !exhausted_;
}

// Returns the end of a line that the buffer does not yet hold whole, or null.
const void* Input::FillLine() {
  for (;;) {
    const auto searched = static_cast<std::size_t>(end_ - next_);
    if (searched >= kLongestLine) {
      ++line_;
      RefusePastLimit("the length of the line", kLongestLine);
    }
    if (!Fill()) break;
    const std::size_t added = static_cast<std::size_t>(end_ - next_) - searched;
    if (const void* stop = std::memchr(next_ + searched, newline_, added)) return stop;
  }
  if (next_ == end_) return nullptr;
  *end_ = newline_;
  return end_++;
}

std::string_view Input::Peek(std::size_t count) {
  while (static_cast<std::size_t>(end_ - next_) < count && Fill()) {
  }
  return std::string_view(next_, end_).substr(0, count);
}

std::size_t Input::Read(std::span<char> bytes) {
  if (next_ == end_) Fill();
  const std::size_t count = std::string_view(next_, end_).copy(bytes.data(), bytes.size());
  next_ += count;
  return count;
}

void Input::BeginText() {
  if (const std::optional<WideEncoding> encoding = WideEncodingOf(Peek(8))) {
    // The end of a terminal's input can be read only once.
    if (exhausted_) source_ = [](std::span<char>) { return std::size_t{0}; };
    source_ =
        AsUtf8(*encoding, name_, std::string(std::string_view(next_, end_)), std::move(source_));
    next_ = end_;
    exhausted_ = false;
    bytes_read_ = 0;
  }
  const std::string_view head = Peek(kBufferBytes);
  if (head.starts_with("\xEF\xBB\xBF")) next_ += 3;
  // The last byte is left out, as it may be the first half of a CRLF.
  if (head.find('\n') == std::string_view::npos && !head.empty() &&
      head.find('\r') < head.size() - 1) {
    newline_ = '\r';
  }
}

}  // namespace epsim::internal
