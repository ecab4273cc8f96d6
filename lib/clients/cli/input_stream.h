// A file or standard input as a stream that stops waiting at a limit, which
// std::cin and std::ifstream cannot do while a pipe or a terminal sends nothing.
#ifndef EPSIM_CLIENTS_CLI_INPUT_STREAM_H_
#define EPSIM_CLIENTS_CLI_INPUT_STREAM_H_

#include <istream>
#include <memory>
#include <streambuf>
#include <string>

#include "epsim/limits.h"

namespace epsim::clients::cli {

class InputStream : public std::istream {
 public:
  // "-" is standard input. Throws Error if the file does not open. Reading
  // throws Error if it fails, at the time limit, and at a request to stop.
  InputStream(const std::string& path, const Limits& limits);

 private:
  std::unique_ptr<std::streambuf> buffer_;
};

}  // namespace epsim::clients::cli

#endif  // EPSIM_CLIENTS_CLI_INPUT_STREAM_H_
