#include "model/io/streams/wide_text.h"

#include <algorithm>
#include <array>
#include <boost/locale/encoding_utf.hpp>
#include <utility>

#include "model/io/streams/little_endian.h"

namespace epsim::internal {
namespace {

namespace conv = boost::locale::conv;

// The whole code units of `bytes`.
template <class Unit>
std::basic_string<Unit> UnitsOf(std::string_view bytes, WideEncoding encoding) {
  std::basic_string<Unit> units;
  for (; bytes.size() >= encoding.unit_bytes; bytes.remove_prefix(encoding.unit_bytes)) {
    std::string unit(bytes.substr(0, encoding.unit_bytes));
    if (encoding.is_big_endian) std::ranges::reverse(unit);
    units += static_cast<Unit>(DecodeUnsigned(unit));
  }
  return units;
}

// Removes the whole characters from `bytes`, and returns them as UTF-8.
template <class Unit>
std::string TakeText(std::string& bytes, WideEncoding encoding) {
  std::basic_string<Unit> units = UnitsOf<Unit>(bytes, encoding);
  if (!units.empty() && boost::locale::utf::utf_traits<Unit>::trail_length(units.back()) > 0) {
    units.pop_back();  // Its second half is still to be read.
  }
  bytes.erase(0, units.size() * sizeof(Unit));
  return conv::utf_to_utf<char>(units, conv::stop);
}

// The next piece of text, which is empty only at the end. `wide` holds the bytes that wait.
std::string NextText(WideEncoding encoding, std::string& wide, const Source& rest) {
  const auto take_text = encoding.unit_bytes == 2 ? TakeText<char16_t> : TakeText<char32_t>;
  for (std::array<char, 4096> chunk{};;) {
    if (std::string text = take_text(wide, encoding); !text.empty()) return text;
    const std::size_t count = rest(chunk);
    if (count == 0 && wide.empty()) return "";
    if (count == 0) throw conv::conversion_error();
    wide.append(chunk.data(), count);
  }
}

}  // namespace

std::optional<WideEncoding> WideEncodingOf(std::string_view head) {
  const auto is_ascii = [](char32_t unit) { return unit > 0 && unit < 0x80; };
  // UTF-32 goes first, as its little-endian mark begins with that of UTF-16.
  for (const WideEncoding encoding : {WideEncoding{4, false}, {4, true}, {2, false}, {2, true}}) {
    std::u32string units = UnitsOf<char32_t>(head, encoding);
    units.resize(2);
    if (units[0] == U'\uFEFF' || std::ranges::all_of(units, is_ascii)) return encoding;
  }
  return std::nullopt;
}

Source AsUtf8(WideEncoding encoding, const std::string& file, std::string head, Source rest) {
  return [encoding, file, wide = std::move(head), rest = std::move(rest),
          text = std::string()](std::span<char> bytes) mutable {
    try {
      if (text.empty()) text = NextText(encoding, wide, rest);
    } catch (const conv::conversion_error&) {
      throw Error(ErrorKind::kBadInput,
                  Cat("the text begins as UTF-", 8 * encoding.unit_bytes,
                      ", but a character is malformed or cut short; save it again as UTF-8"),
                  {file});
    }
    const std::size_t count = text.copy(bytes.data(), bytes.size());
    text.erase(0, count);
    return count;
  };
}

}  // namespace epsim::internal
