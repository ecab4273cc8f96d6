// What comes before a parser: gzip, xz, tar, and telling the formats apart.
#include "tests/fuzz/harness.h"

extern "C" int fuzz_detect(const std::uint8_t* data, std::size_t size) {
  epsim::FuzzStream(epsim::BytesOf(data, size), epsim::Format::kAuto);
  return 0;
}
