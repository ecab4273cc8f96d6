// The rows of a table, as cells of text. Quotes are those of RFC 4180.
#ifndef EPSIM_MODEL_IO_TABLE_CELLS_H_
#define EPSIM_MODEL_IO_TABLE_CELLS_H_

#include <string>
#include <string_view>
#include <vector>

#include "model/io/streams/input.h"

namespace epsim::internal {

// In the order of how surely a line that has one is split by it.
inline constexpr std::string_view kSeparators = "\t;,";
inline constexpr std::size_t kMostLinesInRow = 1000;

// They have no blanks at either end, and the last is not empty. A blank as the separator stands for
// any number of them.
class Cells {
 public:
  explicit Cells(char separator) : separator_(separator) {}

  // Returns false if a quote is left open.
  bool Split(std::string_view row);
  // Passes over empty rows. Returns false at the end.
  bool ReadNext(Input& input);

  char separator() const { return separator_; }
  const std::vector<std::string_view>& all() const { return cells_; }
  std::size_t size() const { return cells_.size(); }
  std::size_t written() const { return written_; }  // With the empty ones at the end.
  std::string_view operator[](std::size_t i) const {
    return i < size() ? cells_[i] : std::string_view();
  }

 private:
  template <char kSeparator>
  bool SplitText(const char* last);

  char separator_;
  std::vector<char> text_;  // The row, and a zero byte after it.
  std::vector<std::string_view> cells_;
  std::size_t written_ = 0;
  bool has_text_after_quote_ = false;
};

// The first lines of the input, which stays where it is.
std::vector<std::string_view> FirstLines(Input& input);

bool LooksLikeNumber(std::string_view cell);
// A decimal comma becomes a point.
std::string WithDecimalPoint(std::string_view number);
// Throws Error for a number such as 1,234, in which one of `marks` may group thousands.
void RequireUngrouped(std::string_view number, std::string_view marks);

}  // namespace epsim::internal

#endif  // EPSIM_MODEL_IO_TABLE_CELLS_H_
