#include "wording.h"

#include <algorithm>
#include <cmath>

#include "absl/strings/ascii.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_replace.h"
#include "epsim/error.h"

namespace epsim::cli {

std::string Quoted(std::string_view name) { return "'" + Printable(name) + "'"; }

std::string Listed(const std::vector<std::string>& names, std::size_t most) {
  std::vector<std::string> shown;
  for (std::size_t i = 0; i < std::min(names.size(), most); ++i) {
    shown.push_back(names[i].empty() ? "(unnamed)" : Printable(names[i]));
  }
  if (names.size() > most) shown.push_back(absl::StrFormat("and %d more", names.size() - most));
  return shown.empty() ? "none" : absl::StrJoin(shown, ", ");
}

bool LooksEscaped(std::string_view name) {
  const auto is_digit = [&](std::size_t at) {
    return at < name.size() && absl::ascii_isxdigit(static_cast<unsigned char>(name[at]));
  };
  for (std::size_t at = name.find("\\x"); at != std::string_view::npos;
       at = name.find("\\x", at + 1)) {
    if (is_digit(at + 2) && is_digit(at + 3)) return true;
  }
  return false;
}

std::string Unambiguous(std::string_view name) {
  std::string printable = Printable(name);
  if (!LooksEscaped(printable)) return printable;
  return Printable(absl::StrReplaceAll(std::string(name), {{"\\", "\\\\"}}));
}

std::string Counted(std::uint64_t count, const std::string& noun) {
  return absl::StrFormat("%d %s%s", count, noun, count == 1 ? "" : "s");
}

std::string Decimal(const Rational& value, int digits) {
  if (value == 0 || std::isnormal(value.ToDouble())) {
    return absl::StrFormat("%.*g", digits, value.ToDouble());
  }
  constexpr int kStride = 300;
  const Rational factor = Rational::Parse(absl::StrFormat("1e%d", kStride));
  const bool is_tiny = std::abs(value.ToDouble()) < 1;
  Rational scaled = value;
  int exponent = 0;
  for (; !std::isnormal(scaled.ToDouble()); exponent += is_tiny ? -kStride : kStride) {
    scaled = is_tiny ? scaled * factor : scaled / factor;
  }
  const std::string text = absl::StrFormat("%.*e", digits - 1, scaled.ToDouble());
  const std::size_t e = text.find('e');
  return absl::StrFormat("%se%+d", Decimal(Rational::Parse(text.substr(0, e)), digits),
                         exponent + std::stoi(text.substr(e + 1)));
}

std::string Brief(const Rational& value) {
  std::string exact = value.ToString();
  if (exact.size() <= kLongestFractionShown) return exact;
  return "about " + Decimal(value);
}

std::string WithDecimal(const Rational& value) {
  std::string exact = Brief(value);
  if (exact.find('/') == std::string::npos) return exact;
  const std::string decimal = Decimal(value);
  return absl::StrFormat("%s (%s%s)", exact, Rational::Parse(decimal) == value ? "" : "about ",
                         decimal);
}

std::string CsvField(std::string_view text) {
  std::string field = Unambiguous(text);
  if (field.find_first_not_of(' ') == field.find_first_of("=+-@'") &&
      field.find_first_not_of(' ') != std::string::npos) {
    field.insert(0, "'");
  }
  if (field.find_first_of("\",; ") == std::string::npos) return field;
  return "\"" + absl::StrReplaceAll(field, {{"\"", "\"\""}}) + "\"";
}

// XML has no way to write the two noncharacters.
std::string XmlText(std::string_view text) {
  return absl::StrReplaceAll(Printable(text), {{"&", "&amp;"},
                                               {"<", "&lt;"},
                                               {">", "&gt;"},
                                               {"\"", "&quot;"},
                                               {"\xEF\xBF\xBE", R"(\xEF\xBF\xBE)"},
                                               {"\xEF\xBF\xBF", R"(\xEF\xBF\xBF)"}});
}

std::vector<std::string> Tabulated(const std::vector<std::vector<std::string>>& rows) {
  std::vector<std::size_t> widths;
  for (const std::vector<std::string>& row : rows) {
    widths.resize(std::max(widths.size(), row.size()));
    for (std::size_t i = 0; i < row.size(); ++i) widths[i] = std::max(widths[i], row[i].size());
  }
  std::vector<std::string> lines;
  for (const std::vector<std::string>& row : rows) {
    std::string& line = lines.emplace_back();
    for (std::size_t i = 0; i < row.size(); ++i) {
      line += "  " + row[i];
      if (i + 1 < row.size()) line.append(widths[i] - row[i].size(), ' ');
    }
  }
  return lines;
}

}  // namespace epsim::cli
