// How epsim reports failure. The library never prints, exits or aborts on bad
// input: it throws Error and leaves its objects as they were. A failed allocation
// is an Error too.
#ifndef EPSIM_ERROR_H_
#define EPSIM_ERROR_H_

#include <cstddef>
#include <stdexcept>
#include <string>
#include <string_view>

#include "epsim/language.h"

namespace epsim {

enum class ErrorKind {
  kInvalidArgument,  // A call broke its precondition.
  kBadInput,         // A model, number or formula is malformed.
  kUnsupported,      // Well formed, but of a kind that epsim does not handle.
  kTooLarge,         // The input is past a documented limit.
  kIo,               // A file could not be read or written.
  kStopped,          // The stop token fired, or the call was cancelled.
  kTimedOut,         // The time limit passed.
  kOutOfMemory,      // The memory budget, or the machine's memory, ran out.
};

// Where in the input the fault lies. Lines and columns count from 1; an empty
// file or a zero means "not known".
struct Location {
  std::string file = {};
  std::size_t line = 0;
  std::size_t column = 0;
};

// what() reads "file:line:column: cause", without the unknown parts. The type is visible across
// shared libraries, so that it can be caught outside the one that threw it.
class [[gnu::visibility("default")]] Error : public std::runtime_error {
 public:
  Error(ErrorKind kind, std::string cause, Location location = {});

  ErrorKind kind() const noexcept { return kind_; }
  const std::string& cause() const noexcept { return cause_; }
  const Location& location() const noexcept { return location_; }

 private:
  ErrorKind kind_;
  std::string cause_;
  Location location_;
};

// `text` with control characters and malformed UTF-8 written as \xNN, as in every
// message: safe to show on a terminal.
std::string Printable(std::string_view text);

}  // namespace epsim

#endif  // EPSIM_ERROR_H_
