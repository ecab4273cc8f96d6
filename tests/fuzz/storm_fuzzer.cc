// Storm's explicit files, with their companions.
#include "tests/fuzz/harness.h"

extern "C" int fuzz_storm(const std::uint8_t* data, std::size_t size) {
  epsim::FuzzWithCompanions(epsim::BytesOf(data, size), epsim::Format::kStorm);
  return 0;
}
