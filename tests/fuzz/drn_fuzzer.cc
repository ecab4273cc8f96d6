// Storm's direct encoding.
#include "tests/fuzz/harness.h"

extern "C" int fuzz_drn(const std::uint8_t* data, std::size_t size) {
  epsim::FuzzStream(epsim::BytesOf(data, size), epsim::Format::kDrn);
  return 0;
}
