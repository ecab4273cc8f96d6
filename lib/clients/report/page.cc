#include "report/page.h"

#include <algorithm>

#include "report/wording.h"

namespace epsim::clients {
namespace {

constexpr std::size_t kLongestHtmlLine = 1000;
constexpr std::size_t kLongestHtmlCell = 120;

}  // namespace

void Page::Say(const std::string& line) {
  text_ += line + '\n';
  html_ += "<p>" + XmlText(Shortened(line, kLongestHtmlLine)) + "</p>";
}

void Page::Tabulate(const std::vector<Row>& rows, const std::string& indent) {
  std::vector<std::size_t> widths;
  for (const Row& row : rows) {
    widths.resize(std::max(widths.size(), row.size()));
    for (std::size_t i = 0; i < row.size(); ++i) widths[i] = std::max(widths[i], row[i].size());
  }
  html_ += "<table>";
  for (const Row& row : rows) {
    text_ += indent;
    html_ += "<tr>";
    for (std::size_t i = 0; i < row.size(); ++i) {
      text_ += "  " + row[i];
      if (i + 1 < row.size()) text_.append(widths[i] - row[i].size(), ' ');
      html_ += R"(<td style="text-align:left">)" + XmlText(Shortened(row[i], kLongestHtmlCell)) +
               "</td>";
    }
    text_ += '\n';
    html_ += "</tr>";
  }
  html_ += "</table>";
}

// The classes keep a notebook from typesetting a name with dollar signs.
std::string Page::Html() const {
  return R"(<div class="tex2jax_ignore mathjax_ignore" style="white-space:pre-wrap">)" + html_ +
         "</div>";
}

}  // namespace epsim::clients
