// Taking one line of text apart, from left to right.
#ifndef EPSIM_MODEL_IO_STREAMS_FIELDS_H_
#define EPSIM_MODEL_IO_STREAMS_FIELDS_H_

#include <cstddef>
#include <cstdint>
#include <cstring>
#include <string_view>

#include "base/number/eight_digits.h"
#include "model/graph.h"

namespace epsim::internal {

inline constexpr std::string_view kNoBreakSpace = "\xC2\xA0";

inline bool IsBlank(char c) { return c <= ' ' && (c == ' ' || c == '\t' || c == '\r'); }
inline bool IsDigit(char c) { return c >= '0' && c <= '9'; }

inline std::string_view Trimmed(std::string_view text) {
  while (!text.empty() && IsBlank(text.back())) text.remove_suffix(1);
  while (!text.empty() && IsBlank(text.front())) text.remove_prefix(1);
  return text;
}

// Letters, digits and underscores, without a leading digit.
bool IsIdentifier(std::string_view text);

// Each call removes what it reads and the blanks after that. `what` names the
// field for the Error that is thrown, without a location, if it is not there.
// Inlining is forced, as a call would move the two pointers out of registers.
class Fields {
 public:
  explicit Fields(std::string_view line) : next_(line.data()), end_(next_ + line.size()) {
    SkipBlanks();
  }

  bool empty() const { return next_ == end_; }
  std::string_view rest() const { return {next_, end_}; }
  bool At(char c) const { return !empty() && *next_ == c; }
  bool AtDigit() const { return !empty() && IsDigit(*next_); }

  [[gnu::always_inline]] bool Take(char c) {
    if (!At(c)) return false;
    Skip(1);
    return true;
  }
  bool Take(std::string_view text) {
    if (!rest().starts_with(text)) return false;
    Skip(text.size());
    return true;
  }
  [[gnu::always_inline]] void Skip(std::size_t count) {
    next_ += count;
    SkipBlanks();
  }
  [[gnu::always_inline]] void Expect(char c) {
    if (!Take(c)) RefuseCharacter(rest(), c);
  }
  void ExpectEnd() const {
    if (!empty()) RefuseInstead("the end of the line");
  }

  // A number up to kLargestCount.
  [[gnu::always_inline]] std::uint32_t Natural(std::string_view what) {
    if (std::uint32_t short_value = 0; TakeShortNatural(short_value)) return short_value;
    const char* stop = next_;
    std::uint64_t value = 0;
    for (; stop != end_ && IsDigit(*stop); ++stop) {
      value = value * 10 + static_cast<std::uint64_t>(*stop - '0');
    }
    // One to nine digits and a blank need no further check.
    if (static_cast<std::size_t>(stop - next_ - 1) >= 9 || stop == end_ || *stop != ' ') {
      if (value > kLargestCount || stop - next_ > kDigitsWithoutOverflow) RefuseHuge(rest(), what);
      if (stop == next_ || (stop != end_ && !EndsNatural(*stop))) RefuseInstead(what);
    } else {
      ++stop;
    }
    next_ = stop;
    SkipBlanks();
    return static_cast<std::uint32_t>(value);
  }

  // Up to a blank or one of `kStops`. It may be empty.
  template <char... kStops>
  std::string_view Word() {
    const char* stop = next_;
    while (sizeof...(kStops) == 0 && end_ - stop >= 8 && AreEightAboveBlank(stop)) stop += 8;
    while (stop != end_ && !IsBlank(*stop) && ((*stop != kStops) && ...)) ++stop;
    const std::string_view word(next_, stop);
    next_ = stop;
    SkipBlanks();
    return word;
  }

  // Up to the next `closer`, which is removed too.
  [[gnu::always_inline]] std::string_view Until(char closer) {
    const std::size_t length = rest().find(closer);
    if (length == std::string_view::npos) RefuseCharacter("", closer);
    const std::string_view text(next_, length);
    Skip(length + 1);
    return text;
  }

  // What stands between double quotes, with no escapes.
  [[gnu::always_inline]] std::string_view Quoted() {
    if (!At('"')) RefuseCharacter(rest(), '"');
    ++next_;
    return Until('"');
  }

  // What stands between a double quote and the last one of the line.
  [[gnu::always_inline]] std::string_view QuotedToLast() {
    const std::size_t last = rest().rfind('"');
    if (!At('"') || last == 0) RefuseCharacter(At('"') ? "" : rest(), '"');
    const std::string_view text(next_ + 1, last - 1);
    Skip(last + 1);
    return text;
  }

  [[noreturn]] void RefuseInstead(std::string_view what) const { RefuseFound(rest(), what); }

 private:
  static constexpr std::ptrdiff_t kDigitsWithoutOverflow = 19;

  // One to seven digits and a blank, all at once.
  [[gnu::always_inline]] bool TakeShortNatural(std::uint32_t& value) {
    if (end_ - next_ < 8) return false;
    const EightDigits bytes(next_);
    const int count = bytes.Count();
    if (count == 0 || count == 8 || next_[count] != ' ') return false;
    value = bytes.ValueOfFirst(count);
    Skip(static_cast<std::size_t>(count) + 1);
    return true;
  }
  static bool AreEightAboveBlank(const char* text) {
    constexpr std::uint64_t kEachByte = 0x0101'0101'0101'0101;
    std::uint64_t bytes = 0;
    std::memcpy(&bytes, text, sizeof(bytes));
    return ((bytes - (' ' + 1) * kEachByte) & ~bytes & 0x80 * kEachByte) == 0;
  }
  static bool EndsNatural(char c) {
    return IsBlank(c) || c == ',' || c == ')' || c == ':' || c == '=';
  }
  [[gnu::always_inline]] void SkipBlanks() {
    while (next_ != end_ && IsBlank(*next_)) ++next_;
  }
  // These are static so that the two pointers can stay in registers.
  [[noreturn]] static void RefuseFound(std::string_view found, std::string_view what);
  [[noreturn]] static void RefuseCharacter(std::string_view found, char wanted);
  [[noreturn]] static void RefuseHuge(std::string_view found, std::string_view what);

  const char* next_;
  const char* end_;
};

}  // namespace epsim::internal

#endif  // EPSIM_MODEL_IO_STREAMS_FIELDS_H_
