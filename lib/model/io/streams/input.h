// A stream of bytes or lines that passes through one small buffer.
#ifndef EPSIM_MODEL_IO_STREAMS_INPUT_H_
#define EPSIM_MODEL_IO_STREAMS_INPUT_H_

#include <cstddef>
#include <cstdint>
#include <cstring>
#include <filesystem>
#include <functional>
#include <iosfwd>
#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "base/context.h"
#include "model/io/refusal.h"
#include "model/io/streams/fields.h"

namespace epsim::internal {

// Fills some of the span and says how much: 0 only at the end.
using Source = std::function<std::size_t(std::span<char>)>;

class Input {
 public:
  // `size_hint` is about the number of bytes to come, or 0 if that is unknown.
  Input(std::string name, Source source, std::uint64_t size_hint, Context& context);

  static std::unique_ptr<Input> OfFile(const std::filesystem::path& path, Context& context);
  static std::unique_ptr<Input> OfStream(std::istream& in, std::string_view name, Context& context);

  const std::string& name() const { return name_; }
  Context& context() const { return context_; }
  std::uint64_t size_hint() const { return size_hint_; }
  std::uint64_t bytes_read() const { return bytes_read_; }

  // The next `count` bytes, or all that are left, without consuming them.
  std::string_view Peek(std::size_t count);
  std::size_t Read(std::span<char> bytes);

  // Call before the first line. Learns the encoding, skips a byte-order mark, and
  // learns how lines end.
  void BeginText();

  // The next line, without blanks at either end; valid until the next call.
  bool NextLineOrBlank(std::string_view& line) {
    const void* stop = std::memchr(next_, newline_, static_cast<std::size_t>(end_ - next_));
    if (stop == nullptr) stop = FillLine();
    if (stop == nullptr) return false;
    raw_line_ = {next_, static_cast<const char*>(stop)};
    next_ += raw_line_.size() + 1;
    ++line_;
    line = Trimmed(raw_line_);
    return true;
  }
  bool NextLine(std::string_view& line) {
    while (NextLineOrBlank(line)) {
      if (!line.empty()) return true;
    }
    return false;
  }
  // Passes a line of this length, which must be in the buffer, without a look at it.
  void SkipLine(std::size_t length) {
    next_ += length + 1;
    ++line_;
  }
  // Makes the last line the next again.
  void Unread() {
    next_ = raw_line_.data();
    --line_;
  }
  std::string_view raw_line() const { return raw_line_; }
  char newline() const { return newline_; }
  std::size_t line() const { return line_; }

  // Runs `parse`, and blames its errors on the line last read.
  template <class Parse>
  auto Parsing(const Parse& parse) {
    return Locating([this] { return Location{name_, line_}; }, parse);
  }

 private:
  bool Fill();
  const void* FillLine();

  std::string name_;
  Source source_;
  std::uint64_t size_hint_;
  Context& context_;
  Reservation memory_;
  // Invariant: [next_, end_) lies in `buffer_`, and its last byte is spare, for
  // the newline that a last line may lack.
  std::vector<char> buffer_;
  const char* next_;
  char* end_;
  bool exhausted_ = false;
  std::uint64_t bytes_read_ = 0;
  char newline_ = '\n';
  std::string_view raw_line_;
  std::size_t line_ = 0;
};

}  // namespace epsim::internal

#endif  // EPSIM_MODEL_IO_STREAMS_INPUT_H_
