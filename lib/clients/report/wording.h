// Numbers and users' names as text, for people and for other programs.
#ifndef EPSIM_CLIENTS_REPORT_WORDING_H_
#define EPSIM_CLIENTS_REPORT_WORDING_H_

#include <boost/algorithm/string/join.hpp>
#include <boost/format.hpp>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "epsim/rational.h"
#include "report/fields.h"

namespace epsim::clients {

// As printf, but for anything that a stream takes.
template <class... Arguments>
std::string Formatted(const std::string& pattern, const Arguments&... arguments) {
  return (boost::format(pattern) % ... % arguments).str();
}

std::string Shortened(const std::string& text, std::size_t most_bytes);  // Ends in "..", if cut.
std::string Quoted(std::string_view name);                               // Safe on a terminal.
// Likewise. Of more than `most` names, the rest are only counted.
inline constexpr std::size_t kNamesListed = 12;
std::string Listed(const std::vector<std::string>& names, std::size_t most = kNamesListed);
// Whether it has \xNN, as Printable writes a byte.
bool LooksEscaped(std::string_view name);
// Like Printable, but no two names become one: a name with escapes gets its backslashes doubled.
std::string Unambiguous(std::string_view name);
std::string Counted(std::uint64_t count, const std::string& noun);
std::string Grouped(std::uint64_t count);  // "1,000"
// "200 of 1,000", for a mass of a choice with so many samples.
std::string OutOf(const Rational& mass, std::uint64_t samples);
// To so many significant digits, also beyond the range of doubles: "0.333333", "1e-5000".
std::string Decimal(const Rational& value, int digits = 6);
// Rounded so that it is still a bound.
std::string DecimalBound(const Rational& bound, int digits, bool is_upper);
// A fraction that is longer than this is shown to people only as a decimal.
inline constexpr std::size_t kLongestFractionShown = 40;
std::string WithDecimal(const Rational& value);  // "1/100 (0.01)"
std::string Brief(const Rational& value);        // "1/100", or "about 0.0123457" if that is long.
std::string CellText(const FieldValue& value);   // Of a number or a word; else empty.

// No spreadsheet takes it for a formula: such a name gets an apostrophe first.
std::string CsvField(std::string_view text);
std::string XmlText(std::string_view text);

}  // namespace epsim::clients

#endif  // EPSIM_CLIENTS_REPORT_WORDING_H_
