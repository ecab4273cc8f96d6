// Plain work on strings. Abseil's would have to be linked, and the standard library's and Boost's
// follow the host's locale.
#ifndef EPSIM_BASE_STRINGS_H_
#define EPSIM_BASE_STRINGS_H_

#include <initializer_list>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace epsim::internal {

constexpr bool IsAsciiLetter(char c) { return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z'); }
constexpr bool IsAsciiAlphanumeric(char c) { return IsAsciiLetter(c) || (c >= '0' && c <= '9'); }

// Only ASCII letters have a case here.
std::string Lowered(std::string_view text);
std::string Uppered(std::string_view text);
bool EqualsIgnoringCase(std::string_view a, std::string_view b);
inline bool StartsWithIgnoringCase(std::string_view text, std::string_view start) {
  return EqualsIgnoringCase(text.substr(0, start.size()), start);
}

// What two names have in common if one is a slip for the other.
inline std::string WithoutCaseAndStops(std::string_view name) {
  return Lowered(name.substr(0, name.find_last_not_of('.') + 1));
}

inline bool HasSubstring(std::string_view text, std::string_view part) {
  return text.find(part) != std::string_view::npos;
}

// One part more than there are separators; parts may be empty.
std::vector<std::string> SplitAt(std::string_view text, char separator);

template <class Parts>
std::string Joined(const Parts& parts, std::string_view separator) {
  std::string text;
  std::string_view before;
  for (const auto& part : parts) text.append(std::exchange(before, separator)).append(part);
  return text;
}

// What is put in is not replaced again.
std::string WithReplaced(std::string_view text,
                         std::initializer_list<std::pair<char, std::string_view>> replacements);

}  // namespace epsim::internal

#endif  // EPSIM_BASE_STRINGS_H_
