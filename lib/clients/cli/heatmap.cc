#include "heatmap.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <vector>

#include "absl/strings/numbers.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_split.h"
#include "wording.h"

namespace epsim::cli {
namespace {

// Beyond this many along a side, one cell stands for several.
constexpr std::size_t kMostCells = 120;
constexpr std::size_t kSamplesPerSide = 6;
constexpr double kSide = 480;
constexpr double kFontSize = 11;
constexpr std::size_t kLongestLabel = 18;

struct Cell {
  std::optional<double> value;
  std::string tooltip;
};

struct Picture {
  std::vector<std::string> rows;  // The labels.
  std::vector<std::string> columns;
  std::vector<Cell> cells;  // Row by row.
  std::string note;
};

// From pale yellow to dark blue, darker all the way, so that it survives grey print.
std::string Colour(double share) {
  constexpr std::array<std::array<double, 3>, 4> kStops = {
      {{255, 252, 220}, {140, 208, 180}, {40, 130, 185}, {12, 28, 90}}};
  const double position = std::clamp(share, 0.0, 1.0) * (kStops.size() - 1);
  const std::size_t low = std::min(static_cast<std::size_t>(position), kStops.size() - 2);
  const auto channel = [&](std::size_t i) {
    return std::lround(
        std::lerp(kStops[low][i], kStops[low + 1][i], position - static_cast<double>(low)));
  };
  return absl::StrFormat("#%02x%02x%02x", channel(0), channel(1), channel(2));
}

std::string Shortened(const std::string& label) {
  if (label.size() <= kLongestLabel) return label;
  std::size_t end = kLongestLabel - 2;
  while (end > 0 && (label[end] & 0xC0) == 0x80) --end;  // Not within a character.
  return label.substr(0, end) + "..";
}

double RoomFor(const std::vector<std::string>& labels) {
  std::size_t longest = 0;
  for (const std::string& label : labels) longest = std::max(longest, Shortened(label).size());
  return 12 + 0.65 * kFontSize * static_cast<double>(longest);
}

void DrawText(std::ostream& out, double x, double y, const std::string& text,
              const std::string& style = "") {
  out << absl::StrFormat("<text x=\"%.1f\" y=\"%.1f\"%s>%s</text>\n", x, y, style, XmlText(text));
}

void DrawLegend(std::ostream& out, double x, double top) {
  constexpr int kBands = 60;
  constexpr double kHeight = kSide / 2;
  for (int band = 0; band < kBands; ++band) {
    out << absl::StrFormat(R"(<rect x="%.1f" y="%.1f" width="16" height="%.1f" fill="%s"/>)", x,
                           top + kHeight * band / kBands, kHeight / kBands + 0.5,
                           Colour(1 - (band + 0.5) / kBands));
  }
  out << '\n';
}

// Small distances are the interesting ones, so the scale follows the square root.
double ShareOf(double value, double largest) { return std::sqrt(value / largest); }

void Draw(std::ostream& out, const std::string& title, const Picture& picture) {
  const double size =
      kSide /
      static_cast<double>(std::max({picture.rows.size(), picture.columns.size(), std::size_t{1}}));
  const double left = RoomFor(picture.rows);
  const double top = 30 + RoomFor(picture.columns);
  double largest = 0;
  for (const Cell& cell : picture.cells) largest = std::max(largest, cell.value.value_or(0));
  if (largest == 0) largest = 1;

  out << absl::StrFormat(
      R"(<svg xmlns="http://www.w3.org/2000/svg" width="%.0f" height="%.0f" )"
      R"(font-family="sans-serif" font-size="%.0f" shape-rendering="crispEdges">)"
      "\n"
      R"(<rect width="100%%" height="100%%" fill="white"/>)"
      "\n",
      left + kSide + 110, top + kSide + 30, kFontSize);
  DrawText(out, left, 20, title, R"( font-size="14")");
  const auto at = [&](std::size_t index) { return size * static_cast<double>(index); };
  for (std::size_t i = 0; i < picture.cells.size(); ++i) {
    const Cell& cell = picture.cells[i];
    out << absl::StrFormat(R"(<rect x="%.2f" y="%.2f" width="%.2f" height="%.2f" fill="%s">)",
                           left + at(i % picture.columns.size()),
                           top + at(i / picture.columns.size()), size, size,
                           cell.value ? Colour(ShareOf(*cell.value, largest)) : "#d8d8d8")
        << "<title>" << XmlText(cell.tooltip) << "</title></rect>\n";
  }
  const auto stride = static_cast<std::size_t>(std::ceil((kFontSize + 2) / size));
  const double middle = size / 2 + kFontSize / 3;
  for (std::size_t i = 0; i < picture.rows.size(); i += stride) {
    DrawText(out, left - 5, top + at(i) + middle, Shortened(picture.rows[i]),
             R"( text-anchor="end")");
  }
  for (std::size_t i = 0; i < picture.columns.size(); i += stride) {
    DrawText(out, 5 - top, left + at(i) + middle, Shortened(picture.columns[i]),
             R"svg( transform="rotate(-90)")svg");
  }
  DrawText(out, left + kSide + 20, top + 8, "distance");
  DrawLegend(out, left + kSide + 20, top + 20);
  for (const double part : {1.0, 0.5, 0.25, 0.1, 0.02, 0.0}) {
    DrawText(out, left + kSide + 42, top + 24 + kSide / 2 * (1 - ShareOf(part, 1)),
             absl::StrFormat("%.3g", part * largest));
  }
  DrawText(out, left, top + kSide + 20, picture.note);
  out << "</svg>\n";
}

using Place = std::pair<std::size_t, std::size_t>;

std::optional<std::vector<Place>> GridPlaces(std::span<const NamedDistance> states) {
  std::vector<Place> places;
  for (const NamedDistance& state : states) {
    const std::vector<std::string> parts = absl::StrSplit(state.name, '_');
    std::uint32_t row = 0;
    std::uint32_t column = 0;
    if (parts.size() != 2 || !absl::SimpleAtoi(parts[0], &row) ||
        !absl::SimpleAtoi(parts[1], &column)) {
      return std::nullopt;
    }
    places.emplace_back(row, column);
  }
  return places;
}

std::size_t DivideUp(std::size_t a, std::size_t b) { return (a + b - 1) / b; }

}  // namespace

void DrawNames(std::ostream& out, const std::string& title, std::span<const NamedDistance> states) {
  const std::optional<std::vector<Place>> grid = GridPlaces(states);
  std::vector<Place> places = grid.value_or(std::vector<Place>());
  const auto width = static_cast<std::size_t>(std::ceil(std::sqrt(states.size())));
  for (std::size_t i = places.size(); i < states.size(); ++i)
    places.emplace_back(i / width, i % width);
  Place extent = {1, 1};
  for (const auto& [row, column] : places) {
    extent = {std::max(extent.first, row + 1), std::max(extent.second, column + 1)};
  }
  const std::size_t group = DivideUp(std::max(extent.first, extent.second), kMostCells);

  Picture picture;
  for (std::size_t row = 0; row < extent.first; row += group) {
    picture.rows.push_back(grid ? std::to_string(row) : states[row * width].name);
  }
  for (std::size_t column = 0; column < extent.second; column += group) {
    picture.columns.push_back((grid ? "" : "+") + std::to_string(column));
  }
  picture.cells.resize(picture.rows.size() * picture.columns.size());
  for (std::size_t i = 0; i < states.size(); ++i) {
    Cell& cell =
        picture.cells[places[i].first / group * picture.columns.size() + places[i].second / group];
    if (const double value = states[i].distance.ToDouble(); value > cell.value) {
      cell = {value, states[i].name + ": " + states[i].distance.ToString()};
    }
  }
  if (group > 1)
    picture.note =
        absl::StrFormat("Each cell shows the largest of up to %d states.", group * group);
  Draw(out, title, picture);
}

void DrawPairs(
    std::ostream& out, const std::string& title, std::size_t count,
    const std::function<std::string(std::size_t)>& name_of,
    const std::function<std::optional<Rational>(std::size_t, std::size_t)>& distance_of) {
  const std::size_t group = std::max<std::size_t>(1, DivideUp(count, kMostCells));
  const std::size_t stride = DivideUp(group, kSamplesPerSide);
  Picture picture;
  for (std::size_t first = 0; first < count; first += group) picture.rows.push_back(name_of(first));
  picture.columns = picture.rows;
  for (std::size_t i = 0; i < picture.rows.size() * picture.rows.size(); ++i) {
    const std::size_t top = i / picture.rows.size() * group;
    const std::size_t left = i % picture.rows.size() * group;
    Cell& cell = picture.cells.emplace_back();
    for (std::size_t s = top; s < std::min(count, top + group); s += stride) {
      for (std::size_t t = left; t < std::min(count, left + group); t += stride) {
        const std::optional<Rational> distance = distance_of(s, t);
        if (!distance || (cell.value && distance->ToDouble() >= *cell.value)) continue;
        cell = {distance->ToDouble(),
                name_of(s) + " against " + name_of(t) + ": " + distance->ToString()};
      }
    }
  }
  if (group > 1) {
    picture.note = absl::StrFormat("Each cell spans %d by %d states, and shows the closest %spair.",
                                   group, group, stride > 1 ? "sampled " : "");
  }
  Draw(out, title, picture);
}

}  // namespace epsim::cli
