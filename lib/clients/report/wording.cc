#include "report/wording.h"

#include <algorithm>
#include <boost/algorithm/string/replace.hpp>
#include <cctype>
#include <cmath>

#include "epsim/error.h"

namespace epsim::clients {

std::string Shortened(const std::string& text, std::size_t most_bytes) {
  if (text.size() <= most_bytes) return text;
  std::size_t end = most_bytes - 2;
  while (end > 0 && (text[end] & 0xC0) == 0x80) --end;  // Not within a character.
  return text.substr(0, end) + "..";
}

std::string Quoted(std::string_view name) { return "'" + Printable(name) + "'"; }

std::string Listed(const std::vector<std::string>& names, std::size_t most) {
  std::vector<std::string> shown;
  for (std::size_t i = 0; i < std::min(names.size(), most); ++i) {
    shown.push_back(names[i].empty() ? "(unnamed)" : Printable(names[i]));
  }
  if (names.size() > most) shown.push_back(Formatted("and %d more", names.size() - most));
  return shown.empty() ? "none" : boost::join(shown, ", ");
}

bool LooksEscaped(std::string_view name) {
  const auto is_digit = [&](std::size_t at) {
    return at < name.size() && std::isxdigit(static_cast<unsigned char>(name[at])) != 0;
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
  return Printable(boost::replace_all_copy(std::string(name), "\\", "\\\\"));
}

std::string Grouped(std::uint64_t count) {
  return count < 1000 ? std::to_string(count)
                      : Formatted("%s,%03d", Grouped(count / 1000), count % 1000);
}

std::string OutOf(const Rational& mass, std::uint64_t samples) {
  return Grouped(std::stoull((mass * samples).ToString())) + " of " + Grouped(samples);
}

std::string Counted(std::uint64_t count, const std::string& noun) {
  return Formatted("%d %s%s", count, noun, count == 1 ? "" : "s");
}

std::string Decimal(const Rational& value, int digits) {
  if (value == 0 || std::isnormal(value.ToDouble())) {
    return Formatted("%." + std::to_string(digits) + "g", value.ToDouble());
  }
  constexpr int kStride = 300;
  const Rational factor = Rational::Parse(Formatted("1e%d", kStride));
  const bool is_tiny = std::abs(value.ToDouble()) < 1;
  Rational scaled = value;
  int exponent = 0;
  for (; !std::isnormal(scaled.ToDouble()); exponent += is_tiny ? -kStride : kStride) {
    scaled = is_tiny ? scaled * factor : scaled / factor;
  }
  const std::string text = Formatted("%." + std::to_string(digits - 1) + "e", scaled.ToDouble());
  const std::size_t e = text.find('e');
  return Formatted("%se%+d", Decimal(Rational::Parse(text.substr(0, e)), digits),
                   exponent + std::stoi(text.substr(e + 1)));
}

std::string DecimalBound(const Rational& bound, int digits, bool is_upper) {
  // Less than a unit of the last digit, so that no decimal is passed over.
  const Rational step = std::max(bound, -bound) * Rational::Parse(Formatted("4e-%d", digits + 1));
  for (Rational value = bound;; value = is_upper ? value + step : value - step) {
    std::string text = Decimal(value, digits);
    const Rational shown = Rational::Parse(text);
    if (is_upper ? shown >= bound : shown <= bound) return text;
  }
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
  return Formatted("%s (%s%s)", exact, Rational::Parse(decimal) == value ? "" : "about ", decimal);
}

std::string CellText(const FieldValue& value) {
  if (const auto* word = std::get_if<std::string>(&value)) return *word;
  if (const auto* count = std::get_if<std::uint64_t>(&value)) return std::to_string(*count);
  if (const auto* real = std::get_if<double>(&value)) return Formatted("%.4f", *real);
  const auto* fraction = std::get_if<std::optional<Rational>>(&value);
  return fraction != nullptr && *fraction ? (*fraction)->ToString() : "";
}

std::string CsvField(std::string_view text) {
  std::string field = Unambiguous(text);
  if (field.find_first_not_of(' ') == field.find_first_of("=+-@'") &&
      field.find_first_not_of(' ') != std::string::npos) {
    field.insert(0, "'");
  }
  if (field.find_first_of("\",; ") == std::string::npos) return field;
  return "\"" + boost::replace_all_copy(field, "\"", "\"\"") + "\"";
}

std::string XmlText(std::string_view text) {
  std::string xml = Printable(text);
  boost::replace_all(xml, "&", "&amp;");
  boost::replace_all(xml, "<", "&lt;");
  boost::replace_all(xml, ">", "&gt;");
  boost::replace_all(xml, "\"", "&quot;");
  // XML has no way to write the two noncharacters.
  boost::replace_all(xml, "\xEF\xBF\xBE", R"(\xEF\xBF\xBE)");
  boost::replace_all(xml, "\xEF\xBF\xBF", R"(\xEF\xBF\xBF)");
  // An embedding, override or isolate of direction would turn round the text after the name.
  for (const unsigned code : {0x202AU, 0x202BU, 0x202DU, 0x202EU, 0x2066U, 0x2067U, 0x2068U}) {
    const std::string bytes = {'\xE2', static_cast<char>(0x80U | (code >> 6U & 0x3FU)),
                               static_cast<char>(0x80U | (code & 0x3FU))};
    boost::replace_all(xml, bytes, Formatted("\\u%04X", code));
  }
  return xml;
}

}  // namespace epsim::clients
