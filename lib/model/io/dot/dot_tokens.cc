#include "model/io/dot/dot_tokens.h"

#include "base/strings.h"

namespace epsim::internal {

// Returns whether a token follows.
bool DotTokens::SkipBlanksAndComments() {
  for (;;) {
    while (!rest_.empty() && IsBlank(rest_.front())) rest_.remove_prefix(1);
    if (rest_.starts_with("/*")) {
      SkipBlockComment();
    } else if (rest_.empty() || rest_.starts_with("//") || rest_.starts_with('#')) {
      rest_ = {};
      if (!input_.NextLine(rest_)) return false;
    } else {
      return true;
    }
  }
}

void DotTokens::SkipBlockComment() {
  const std::size_t first_line = input_.line();
  rest_.remove_prefix(2);
  while (rest_.find("*/") == std::string_view::npos) {
    if (input_.NextLine(rest_)) continue;
    AtLine(first_line, [] { Refuse("the comment never ends; add '*/'"); });
  }
  rest_.remove_prefix(rest_.find("*/") + 2);
}

bool DotTokens::TakeSign(std::string_view sign) {
  if (AtEnd() || !rest_.starts_with(sign)) return false;
  rest_.remove_prefix(sign.size());
  return true;
}

bool DotTokens::TakeKeyword(std::string_view keyword) {
  if (AtEnd() || !EqualsIgnoringCase(BareName(), keyword)) return false;
  rest_.remove_prefix(keyword.size());
  return true;
}

void DotTokens::ExpectSign(std::string_view sign) {
  if (!TakeSign(sign)) RefuseInstead(Mention(sign));
}

// An identifier or a number.
std::string_view DotTokens::BareName() const {
  std::size_t length = rest_.starts_with('-') && Fields(rest_.substr(1)).AtDigit() ? 1 : 0;
  for (; length < rest_.size(); ++length) {
    const auto c = static_cast<unsigned char>(rest_[length]);
    if (!IsAsciiAlphanumeric(rest_[length]) && c != '_' && c != '.' && c < 0x80) break;
  }
  return rest_.substr(0, length);
}

// As in Graphviz, a backslash escapes a quote and joins two lines, but two backslashes stay two.
std::string DotTokens::QuotedName() {
  std::string name;
  for (rest_.remove_prefix(1); !rest_.starts_with('"');) {
    if (rest_.empty()) Refuse("the line ends within quotes; close them");
    if (name.size() > kLongestLine) RefusePastLimit("the length of the name", kLongestLine);
    if (rest_ == "\\") {
      if (!input_.NextLineOrBlank(rest_)) rest_ = {};
      continue;
    }
    if (rest_.starts_with("\\\"")) rest_.remove_prefix(1);
    const std::size_t length = rest_.starts_with("\\\\") ? 2 : 1;
    name += rest_.substr(0, length);
    rest_.remove_prefix(length);
  }
  rest_.remove_prefix(1);
  return name;
}

std::string DotTokens::Name(std::string_view what) {
  if (AtEnd()) RefuseInstead(what);
  if (rest_.starts_with('"')) return QuotedName();
  const std::string_view name = BareName();
  if (name.empty()) RefuseInstead(what);
  rest_.remove_prefix(name.size());
  return std::string(name);
}

void DotTokens::RefuseInstead(std::string_view what) {
  if (AtEnd()) Refuse("the file ends where ", what, " should be; export it again");
  Fields(rest_).RefuseInstead(what);
}

}  // namespace epsim::internal
