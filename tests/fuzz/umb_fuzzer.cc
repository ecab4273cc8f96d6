// The members of a UMB archive, without the tar whose checksums would stop most mutations.
#include "model/io/readers.h"
#include "tests/fuzz/harness.h"

extern "C" int fuzz_umb(const std::uint8_t* data, std::size_t size) {
  namespace internal = epsim::internal;
  const std::string_view bytes = epsim::BytesOf(data, size);
  const epsim::ReadOptions options = epsim::OptionsFor(bytes, epsim::Format::kUmb);
  epsim::ReadOrRefuse([&] {
    internal::Context context(epsim::TightLimits());
    internal::Reading reading("input", epsim::Format::kUmb, options, context);
    internal::ReadUmb(epsim::Unbundle(bytes, internal::kUmbIndex), reading);
    return std::move(reading).Finish();
  });
  return 0;
}
