#include "model/io/streams/wide_text.h"

#include <array>
#include <cstdint>
#include <utility>

namespace epsim::internal {
namespace {

constexpr std::uint32_t kByteOrderMark = 0xFEFF;
constexpr std::uint32_t kHighSurrogates = 0xD800;
constexpr std::uint32_t kLowSurrogates = 0xDC00;
constexpr std::uint32_t kSurrogatesEach = 0x400;
constexpr std::uint32_t kFirstAstral = 0x1'0000;
constexpr std::uint32_t kLastCodePoint = 0x10'FFFF;

// Removes a code unit from `bytes`, if there is a whole one.
std::optional<std::uint32_t> TakeUnit(std::string_view& bytes, WideEncoding encoding) {
  if (bytes.size() < encoding.unit_bytes) return std::nullopt;
  std::uint32_t unit = 0;
  for (std::size_t i = 0; i < encoding.unit_bytes; ++i) {
    const std::size_t at = encoding.is_big_endian ? i : encoding.unit_bytes - 1 - i;
    unit = unit << 8 | static_cast<unsigned char>(bytes[at]);
  }
  bytes.remove_prefix(encoding.unit_bytes);
  return unit;
}

// Nothing if the character is malformed or not yet whole.
std::optional<std::uint32_t> TakeCodePoint(std::string_view& bytes, WideEncoding encoding) {
  const std::optional<std::uint32_t> unit = TakeUnit(bytes, encoding);
  if (!unit || *unit > kLastCodePoint) return std::nullopt;
  if (*unit - kHighSurrogates >= 2 * kSurrogatesEach) return unit;
  const std::uint32_t high = *unit - kHighSurrogates;
  const std::uint32_t low = TakeUnit(bytes, encoding).value_or(0) - kLowSurrogates;
  if (high >= kSurrogatesEach || low >= kSurrogatesEach) return std::nullopt;
  return kFirstAstral + high * kSurrogatesEach + low;
}

void AppendUtf8(std::uint32_t code_point, std::string& text) {
  constexpr std::array<std::uint32_t, 4> kLeads = {0, 0xC0, 0xE0, 0xF0};
  constexpr std::array<std::uint32_t, 3> kLongerFrom = {0x80, 0x800, kFirstAstral};
  std::size_t more = 0;
  while (more < kLongerFrom.size() && code_point >= kLongerFrom[more]) ++more;
  text += static_cast<char>(kLeads[more] | code_point >> (6 * more));
  while (more-- > 0) text += static_cast<char>(0x80 | (code_point >> (6 * more) & 0x3F));
}

class Transcoder {
 public:
  Transcoder(WideEncoding encoding, std::string head, Source rest)
      : encoding_(encoding), wide_(std::move(head)), rest_(std::move(rest)) {}

  std::size_t operator()(std::span<char> bytes) {
    while (next_ == text_.size() && !Convert()) {
      if (wide_.size() >= 2 * encoding_.unit_bytes) RefuseMalformed();
      if (Refill()) continue;
      if (!wide_.empty()) RefuseMalformed();
      return 0;
    }
    const std::size_t count = text_.copy(bytes.data(), bytes.size(), next_);
    next_ += count;
    return count;
  }

 private:
  // Moves the whole characters of `wide_` to `text_`. Returns whether there was one.
  bool Convert() {
    text_.clear();
    next_ = 0;
    std::string_view rest = wide_;
    std::size_t left = rest.size();
    while (const std::optional<std::uint32_t> code_point = TakeCodePoint(rest, encoding_)) {
      AppendUtf8(*code_point, text_);
      left = rest.size();
    }
    wide_.erase(0, wide_.size() - left);
    return !text_.empty();
  }

  bool Refill() {
    std::array<char, 4096> chunk{};
    const std::size_t count = rest_(chunk);
    wide_.append(chunk.data(), count);
    return count != 0;
  }

  [[noreturn]] void RefuseMalformed() const {
    Refuse("the text begins as UTF-", 8 * encoding_.unit_bytes,
           ", but a character is malformed or cut short; save it again as UTF-8");
  }

  WideEncoding encoding_;
  std::string wide_;
  Source rest_;
  std::string text_;
  std::size_t next_ = 0;  // In `text_`.
};

}  // namespace

std::optional<WideEncoding> WideEncodingOf(std::string_view head) {
  const auto is_ascii = [](std::uint32_t unit) { return unit > 0 && unit < 0x80; };
  // UTF-32 goes first, as its little-endian mark begins with that of UTF-16.
  for (const WideEncoding encoding : {WideEncoding{4, false}, {4, true}, {2, false}, {2, true}}) {
    std::string_view rest = head;
    const std::uint32_t first = TakeUnit(rest, encoding).value_or(0);
    const std::uint32_t second = TakeUnit(rest, encoding).value_or(0);
    if (first == kByteOrderMark || (is_ascii(first) && is_ascii(second))) return encoding;
  }
  return std::nullopt;
}

Source AsUtf8(WideEncoding encoding, std::string head, Source rest) {
  return Transcoder(encoding, std::move(head), std::move(rest));
}

}  // namespace epsim::internal
