#include "model/io/table/cells.h"

#include <algorithm>
#include <limits>  // csv.h forgets it.

#include "base/strings.h"

#define CSV_IO_NO_THREAD
#include <csv.h>

namespace epsim::internal {
namespace {

bool IsVisibleAscii(char c) { return c > ' ' && c <= '~'; }

std::string_view WithoutBlanks(std::string_view text) {
  for (text = Trimmed(text); text.starts_with(kNoBreakSpace);)
    text = Trimmed(text.substr(kNoBreakSpace.size()));
  while (text.ends_with(kNoBreakSpace))
    text = Trimmed(text.substr(0, text.size() - kNoBreakSpace.size()));
  return text;
}

}  // namespace

// The library's reader must know its columns when it is compiled, so this uses just its grammar.
template <char kSeparator>
bool Cells::SplitText(const char* last) {
  using Plain = io::no_quote_escape<kSeparator>;
  using Quoted = io::double_quote_escape<kSeparator, '"'>;
  for (char* next = text_.data(); next <= last;) {
    char* begin = next;
    while (*begin == ' ') ++begin;
    // A quote within a cell, as in 5" disk, is only a character.
    const bool is_quoted = *begin == '"';
    char* end = begin;
    try {
      end +=
          (is_quoted ? Quoted::find_next_column_end(begin) : Plain::find_next_column_end(begin)) -
          begin;
    } catch (const io::error::escaped_string_not_closed&) {
      return false;
    }
    if (end != last && *end == '\0') Refuse("the row has a zero byte, so this is no table of text");
    next = end + 1;
    if (is_quoted) {
      while (IsBlank(end[-1])) --end;
      has_text_after_quote_ |= end[-1] != '"';
      Quoted::unescape(begin, end);
    }
    const bool is_bare = begin == end || (IsVisibleAscii(*begin) && IsVisibleAscii(end[-1]));
    cells_.push_back(is_bare ? std::string_view(begin, end) : WithoutBlanks({begin, end}));
  }
  written_ = cells_.size();
  while (!cells_.empty() && cells_.back().empty()) cells_.pop_back();
  return true;
}

bool Cells::Split(std::string_view row) {
  if (row.ends_with('\r')) row.remove_suffix(1);
  if (text_.size() <= row.size()) text_.resize(2 * row.size() + 1);
  char* const last = std::copy(row.begin(), row.end(), text_.data());
  *last = '\0';
  cells_.clear();
  has_text_after_quote_ = false;
  switch (separator_) {
    case ',':
      return SplitText<','>(last);
    case ';':
      return SplitText<';'>(last);
    case '\t':
      return SplitText<'\t'>(last);
    default:
      return SplitText<' '>(last);
  }
}

bool Cells::ReadNext(Input& input) {
  for (std::string_view line; input.NextLine(line);) {
    const std::size_t first_line = input.line();
    for (std::string row; !Split(row.empty() ? input.raw_line() : row);) {
      if (row.empty()) row = input.raw_line();
      if (input.line() - first_line >= kMostLinesInRow || row.size() > kLongestLine ||
          !input.NextLineOrBlank(line))
        AtLine(first_line, [] { Refuse("a quote is opened here, and never closed"); });
      if (row.ends_with('\r')) row.pop_back();
      row.append("\n").append(input.raw_line());
      input.context().Poll(row.size());
    }
    // Two stray quotes would else swallow the rows between them.
    if (has_text_after_quote_ && input.line() != first_line)
      AtLine(first_line,
             [] { Refuse("a quote is opened here, and not closed at the end of a cell"); });
    if (!cells_.empty()) return true;
  }
  return false;
}

std::vector<std::string_view> FirstLines(Input& input) {
  constexpr std::size_t kBytes = std::size_t{1} << 18U;
  constexpr std::size_t kLines = 100;
  std::string_view head = input.Peek(kBytes);
  const bool is_whole = head.size() < kBytes;
  std::vector<std::string_view> lines;
  while (!head.empty() && lines.size() < kLines) {
    const std::size_t length = std::min(head.find(input.newline()), head.size());
    if (length < head.size() || is_whole || lines.empty()) lines.push_back(head.substr(0, length));
    head.remove_prefix(std::min(length + 1, head.size()));
  }
  return lines;
}

bool LooksLikeNumber(std::string_view cell) {
  return cell.find_first_of("0123456789") <= 2 &&
         cell.find_first_not_of("0123456789.,/+-eE% ") == std::string_view::npos &&
         !IsAsciiLetter(cell[0]);
}

std::string WithDecimalPoint(std::string_view number) {
  std::string text(number);
  if (std::ranges::count(text, ',') == 1 && text.find('.') == std::string::npos)
    text[text.find(',')] = '.';
  return text;
}

void RequireUngrouped(std::string_view number, std::string_view marks) {
  const std::string_view digits = number.substr(number.starts_with('-') ? 1 : 0);
  const std::size_t mark = digits.find_first_not_of("0123456789");
  const std::size_t end = std::min(digits.find_first_not_of("0123456789", mark + 1), digits.size());
  if (mark >= 1 && mark <= 3 && digits[0] != '0' &&
      marks.find(digits[mark]) != std::string_view::npos && end == mark + 4)
    Refuse("in ", Mention(number), ", the '", digits.substr(mark, 1),
           "' may group thousands or begin decimals; write numbers without grouping, whole ones "
           "without decimals, and others with a point");
}

}  // namespace epsim::internal
