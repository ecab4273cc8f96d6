// An open file of the operating system, and its failures as Error.
#ifndef EPSIM_MODEL_IO_STREAMS_DESCRIPTOR_H_
#define EPSIM_MODEL_IO_STREAMS_DESCRIPTOR_H_

#include <unistd.h>

#include <cerrno>
#include <filesystem>
#include <string_view>
#include <system_error>

#include "base/text.h"
#include "epsim/error.h"

namespace epsim::internal {

class Descriptor {
 public:
  explicit Descriptor(int number) : number_(number) {}  // Negative if opening failed.
  Descriptor(const Descriptor&) = delete;
  Descriptor& operator=(const Descriptor&) = delete;
  ~Descriptor() {
    if (is_open()) close(number_);
  }

  bool is_open() const { return number_ >= 0; }
  int get() const { return number_; }

 private:
  int number_;
};

[[noreturn]] inline void ThrowSystemError(const std::filesystem::path& path,
                                          std::string_view failure, std::string_view remedy,
                                          int code = errno) {
  throw Error(ErrorKind::kIo,
              Cat(failure, " (", std::generic_category().message(code), "); ", remedy),
              {path.string()});
}

}  // namespace epsim::internal

#endif  // EPSIM_MODEL_IO_STREAMS_DESCRIPTOR_H_
