// UTF-16 and UTF-32. What comes out is UTF-8, however the input is cut into reads.
#include <array>

#include "model/io/streams/wide_text.h"
#include "tests/fuzz/harness.h"

namespace epsim::internal {
namespace {

std::optional<std::string> Transcoded(WideEncoding encoding, std::string_view bytes,
                                      std::size_t bytes_per_read) {
  const Source source = AsUtf8(encoding, "fuzzed", "", [&](std::span<char> room) {
    const std::size_t count = bytes.copy(room.data(), std::min(room.size(), bytes_per_read));
    bytes.remove_prefix(count);
    return count;
  });
  std::string text;
  try {
    std::array<char, 7> chunk{};
    while (const std::size_t count = source(chunk)) text.append(chunk.data(), count);
  } catch (const Error&) {
    return std::nullopt;
  }
  return text;
}

void FuzzWideText(std::string_view bytes) {
  const std::optional<WideEncoding> encoding = WideEncodingOf(bytes);
  if (!encoding) return;
  const std::string text = Transcoded(*encoding, bytes, bytes.size()).value_or("refused");
  Require(text == Transcoded(*encoding, bytes, 1).value_or("refused"));
  for (std::string_view rest = text; !rest.empty(); rest.remove_prefix(Utf8Length(rest))) {
    Require(Utf8Length(rest) > 0);
  }
  FuzzStream(bytes, Format::kAuto);
}

}  // namespace
}  // namespace epsim::internal

extern "C" int fuzz_wide_text(const std::uint8_t* data, std::size_t size) {
  epsim::internal::FuzzWideText(epsim::BytesOf(data, size));
  return 0;
}
