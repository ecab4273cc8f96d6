// AALpy's Graphviz files.
#include "tests/fuzz/harness.h"

extern "C" int fuzz_dot(const std::uint8_t* data, std::size_t size) {
  epsim::FuzzStream(epsim::BytesOf(data, size), epsim::Format::kDot);
  return 0;
}
