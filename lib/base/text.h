// Building messages, and keeping users' text harmless inside them.
#ifndef EPSIM_BASE_TEXT_H_
#define EPSIM_BASE_TEXT_H_

#include <array>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <initializer_list>
#include <string>
#include <string_view>
#include <type_traits>

#include "epsim/error.h"

namespace epsim::internal {

using epsim::Printable;  // NOLINT(misc-unused-using-decls)

// An argument of Cat: text, a whole number, or a double to six digits.
class CatPiece {
 public:
  explicit CatPiece(std::string_view text) : text_(text) {}
  explicit CatPiece(double number);
  template <std::integral Number>
  explicit CatPiece(Number number) {
    static_assert(!std::is_same_v<Number, char>, "a character would be written as its code");
    Write(std::conditional_t<std::is_signed_v<Number>, std::int64_t, std::uint64_t>{number});
  }
  CatPiece(const CatPiece&) = delete;
  CatPiece& operator=(const CatPiece&) = delete;

  std::string_view text() const { return text_; }

 private:
  void Write(std::int64_t number);
  void Write(std::uint64_t number);

  std::array<char, 24> digits_;
  std::string_view text_;  // May lie in `digits_`.
};

std::string Concatenated(std::initializer_list<std::string_view> texts);

template <class... Pieces>
std::string Cat(const Pieces&... pieces) {
  return Concatenated({CatPiece(pieces).text()...});
}

// In lower case, with zeros in front up to `width` digits.
std::string Hexadecimal(std::uint64_t number, std::size_t width);

// The length of the well-formed UTF-8 character that `text` starts with, or 0.
std::size_t Utf8Length(std::string_view text);

// Printable, in single quotes, and cut short if it is long: for messages.
std::string Mention(std::string_view text);

// `text` as a quoted name of .pa files and formulas: \" and \\ are escaped, and
// whatever is not printable becomes \xNN.
std::string Quote(std::string_view text);

// Reads the quoted name that `text` starts with, and removes it from `text`.
// Throws Error, without a location, for a bad escape or a missing quote.
std::string Unquote(std::string_view& text);

}  // namespace epsim::internal

#endif  // EPSIM_BASE_TEXT_H_
