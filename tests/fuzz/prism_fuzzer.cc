// PRISM's explicit files, with their companions or sections.
#include "tests/fuzz/harness.h"

extern "C" int fuzz_prism(const std::uint8_t* data, std::size_t size) {
  epsim::FuzzWithCompanions(epsim::BytesOf(data, size), epsim::Format::kPrism);
  return 0;
}
