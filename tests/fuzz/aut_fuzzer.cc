// Aldebaran files.
#include "tests/fuzz/harness.h"

extern "C" int fuzz_aut(const std::uint8_t* data, std::size_t size) {
  epsim::FuzzStream(epsim::BytesOf(data, size), epsim::Format::kAut);
  return 0;
}
