// Building messages, and keeping users' text harmless inside them.
#ifndef EPSIM_BASE_TEXT_H_
#define EPSIM_BASE_TEXT_H_

#include <cstddef>
#include <string>
#include <string_view>
#include <type_traits>

#include "absl/strings/str_cat.h"
#include "absl/strings/string_view.h"
#include "epsim/error.h"

namespace epsim::internal {

using epsim::Printable;  // NOLINT(misc-unused-using-decls)

// Some builds of Abseil have a string_view of their own.
inline absl::string_view ToAbsl(std::string_view text) { return {text.data(), text.size()}; }

// absl::StrCat, for std::string_view as well.
template <class... Pieces>
std::string Cat(const Pieces&... pieces) {
  const auto adapt = []<class Piece>(const Piece& piece) -> decltype(auto) {
    if constexpr (std::is_same_v<Piece, std::string_view>) {
      return ToAbsl(piece);
    } else {
      return piece;
    }
  };
  return absl::StrCat(adapt(pieces)...);
}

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
