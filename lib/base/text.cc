#include "base/text.h"

#include <algorithm>
#include <boost/locale/utf.hpp>
#include <charconv>
#include <span>

#include "base/out_of_memory.h"
#include "epsim/error.h"

namespace epsim::internal {
namespace {

unsigned Byte(char c) { return static_cast<unsigned char>(c); }

// The C0 and C1 controls and DEL: what a terminal would act on.
bool IsControl(std::string_view character) {
  const unsigned lead = Byte(character[0]);
  return lead < 0x20 || lead == 0x7F || (lead == 0xC2 && Byte(character[1]) < 0xA0);
}

std::string Escape(std::string_view text, std::string_view also) {
  std::string out;
  while (!text.empty()) {
    std::size_t length = Utf8Length(text);
    if (length == 0 || IsControl(text)) {
      out += Cat("\\x", Hexadecimal(Byte(text[0]), 2));
      length = 1;
    } else {
      if (also.find(text[0]) != std::string_view::npos) out += '\\';
      out += text.substr(0, length);
    }
    text.remove_prefix(length);
  }
  return out;
}

template <class... Format>
std::string_view WrittenTo(std::span<char> digits, auto number, Format... format) {
  char* const start = digits.data();
  return {start, std::to_chars(start, start + digits.size(), number, format...).ptr};
}

}  // namespace

CatPiece::CatPiece(double number)
    : text_(WrittenTo(digits_, number, std::chars_format::general, 6)) {}
void CatPiece::Write(std::int64_t number) { text_ = WrittenTo(digits_, number); }
void CatPiece::Write(std::uint64_t number) { text_ = WrittenTo(digits_, number); }

std::string Concatenated(std::initializer_list<std::string_view> texts) {
  std::size_t size = 0;
  for (const std::string_view text : texts) size += text.size();
  std::string whole(size, '\0');
  char* next = whole.data();
  for (const std::string_view text : texts) next += text.copy(next, text.size());
  return whole;
}

std::string Hexadecimal(std::uint64_t number, std::size_t width) {
  std::array<char, 16> digits;
  const std::string_view text = WrittenTo(digits, number, 16);
  return std::string(width - std::min(width, text.size()), '0').append(text);
}

std::size_t Utf8Length(std::string_view text) {
  namespace utf = boost::locale::utf;
  const char* next = text.data();
  const utf::code_point code = utf::utf_traits<char>::decode(next, next + text.size());
  return utf::is_valid_codepoint(code) ? static_cast<std::size_t>(next - text.data()) : 0;
}

std::string Mention(std::string_view text) {
  constexpr std::size_t kLongest = 80;
  return Cat("'", Printable(text.substr(0, kLongest)), text.size() > kLongest ? "...'" : "'");
}

std::string Quote(std::string_view text) { return Cat("\"", Escape(text, "\"\\"), "\""); }

std::string Unquote(std::string_view& text) {
  std::string name;
  for (std::size_t i = 1; i < text.size(); ++i) {
    if (text[i] == '"') {
      text.remove_prefix(i + 1);
      return name;
    }
    if (text[i] != '\\') {
      name += text[i];
      continue;
    }
    const std::string_view escape = text.substr(i + 1, 3);
    unsigned byte = 0;
    if (escape.starts_with('"') || escape.starts_with('\\')) {
      name += text[++i];
    } else if (escape.size() == 3 && escape[0] == 'x' &&
               std::from_chars(&escape[1], &escape[2] + 1, byte, 16).ptr == &escape[2] + 1) {
      name += static_cast<char>(byte);
      i += 3;
    } else {
      throw Error(ErrorKind::kBadInput, R"(unknown escape in a quoted name; write \\, \" or \xNN)");
    }
  }
  throw Error(ErrorKind::kBadInput, "a quoted name is not closed; add the missing \"");
}

}  // namespace epsim::internal

std::string epsim::Printable(std::string_view text) {
  return internal::Guarded([&] { return internal::Escape(text, ""); });
}
