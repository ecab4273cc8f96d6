// Numbers and users' names as text, for people and for other programs.
#ifndef EPSIM_CLIENTS_CLI_WORDING_H_
#define EPSIM_CLIENTS_CLI_WORDING_H_

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "epsim/rational.h"

namespace epsim::cli {

std::string Quoted(std::string_view name);  // Safe on a terminal.
// Likewise. Of more than `most` names, the rest are only counted.
inline constexpr std::size_t kNamesListed = 12;
std::string Listed(const std::vector<std::string>& names, std::size_t most = kNamesListed);
// Whether it has \xNN, as Printable writes a byte.
bool LooksEscaped(std::string_view name);
// Like Printable, but no two names become one: a name with escapes gets its backslashes doubled.
std::string Unambiguous(std::string_view name);
std::string Counted(std::uint64_t count, const std::string& noun);
// To so many significant digits, also beyond the range of doubles: "0.333333", "1e-5000".
std::string Decimal(const Rational& value, int digits = 6);
// A fraction that is longer than this is shown to people only as a decimal.
inline constexpr std::size_t kLongestFractionShown = 40;
std::string WithDecimal(const Rational& value);  // "1/100 (0.01)"
std::string Brief(const Rational& value);        // "1/100", or "about 0.0123457" if that is long.

// No spreadsheet takes it for a formula: such a name gets an apostrophe first.
std::string CsvField(std::string_view text);
std::string XmlText(std::string_view text);

// Columns aligned with blanks.
std::vector<std::string> Tabulated(const std::vector<std::vector<std::string>>& rows);

}  // namespace epsim::cli

#endif  // EPSIM_CLIENTS_CLI_WORDING_H_
