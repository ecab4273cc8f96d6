#include "report/heatmap.h"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <map>

#include "report/wording.h"

namespace epsim::clients {
namespace {

// Beyond this many along a side, one cell stands for several.
constexpr std::size_t kMostCells = 120;
constexpr std::size_t kSamplesPerSide = 16;
constexpr std::size_t kMostNamesInOneColumn = 36;  // So many can all be labelled.
constexpr double kSide = 480;
constexpr double kLargestCell = 40;
constexpr double kFontSize = 11;
constexpr std::size_t kLongestLabel = 18;
constexpr int kDarkest = 64;
constexpr int kLeftOut = kDarkest + 1;

struct Cell {
  double value = NAN;
  std::string tooltip = {};
};

struct Picture {
  std::vector<std::string> rows;  // The labels.
  std::vector<std::string> columns;
  std::vector<Cell> cells;  // Row by row.
  std::string note;
};

// Small distances are the interesting ones, so the scale follows the square root. Only 0 is palest.
int ShadeOf(double value, double largest) {
  return std::isnan(value) ? kLeftOut
                           : static_cast<int>(std::ceil(std::sqrt(value / largest) * kDarkest));
}

// From pale yellow to dark blue, darker all the way, so that it survives grey print.
std::string Colour(int shade) {
  if (shade == kLeftOut) return "#d8d8d8";
  constexpr std::array<std::array<double, 3>, 4> kStops = {
      {{255, 252, 220}, {140, 208, 180}, {40, 130, 185}, {12, 28, 90}}};
  const double position = shade * (kStops.size() - 1.0) / kDarkest;
  const std::size_t low = std::min(static_cast<std::size_t>(position), kStops.size() - 2);
  const auto channel = [&](std::size_t i) {
    return std::lround(
        std::lerp(kStops[low][i], kStops[low + 1][i], position - static_cast<double>(low)));
  };
  return Formatted("#%02x%02x%02x", channel(0), channel(1), channel(2));
}

double RoomFor(const std::vector<std::string>& labels) {
  std::size_t longest = 0;
  for (const std::string& label : labels) longest = std::max(longest, label.size());
  return 12 + 0.65 * kFontSize * static_cast<double>(std::min(longest, kLongestLabel));
}

std::string SvgText(double x, double y, const std::string& text, const std::string& style = "") {
  return Formatted("<text x=\"%.1f\" y=\"%.1f\"%s>%s</text>\n", x, y, style, XmlText(text));
}

// Cells without a tooltip share one path for each shade.
std::string SvgCells(const Picture& picture, double left, double top, double size, double largest) {
  std::string svg;
  std::map<int, std::string> paths;
  for (std::size_t i = 0; i < picture.cells.size(); ++i) {
    const auto& [value, tooltip] = picture.cells[i];
    const std::size_t x = i % picture.columns.size();
    const std::size_t y = i / picture.columns.size();
    if (tooltip.empty()) {
      paths[ShadeOf(value, largest)] += Formatted("M%d %dh1v1h-1z", x, y);
      continue;
    }
    svg += Formatted(R"(<rect x="%.2f" y="%.2f" width="%.2f" height="%.2f" fill="%s">)"
                     "<title>%s</title></rect>\n",
                     left + size * static_cast<double>(x), top + size * static_cast<double>(y),
                     size, size, Colour(ShadeOf(value, largest)), XmlText(tooltip));
  }
  for (const auto& [shade, squares] : paths) {
    svg +=
        Formatted(R"svg(<path transform="translate(%.2f %.2f) scale(%.4f)" fill="%s" d="%s"/>)svg",
                  left, top, size, Colour(shade), squares);
  }
  return svg;
}

std::string SvgLegend(double x, double y, double largest, bool is_relation, bool has_gaps) {
  std::string svg = is_relation ? "" : SvgText(x, y + 8, "distance");
  const auto add = [&](int shade, const std::string& words) {
    y += 16;
    svg += Formatted(R"(<rect x="%.1f" y="%.1f" width="16" height="16" fill="%s"/>)", x, y,
                     Colour(shade));
    svg += SvgText(x + 22, y + 12, words);
  };
  if (is_relation) {
    add(kDarkest, "unrelated");
    add(0, "related");
    return svg;
  }
  for (int shade = kDarkest; shade >= 0; shade -= kDarkest / 8) {
    add(shade, Formatted("%.3g", largest * std::pow(static_cast<double>(shade) / kDarkest, 2)));
  }
  if (has_gaps) add(kLeftOut, "left out");
  return svg;
}

std::string Svg(const Picture& picture, const HeatmapStyle& style) {
  const auto cells = static_cast<double>(std::max(picture.rows.size(), picture.columns.size()));
  const double size = std::min(kLargestCell, kSide / std::max(cells, 1.0));
  const auto at = [&](std::size_t index) { return size * static_cast<double>(index); };
  const double left = RoomFor(picture.rows);
  const double top = 30 + RoomFor(picture.columns);
  const double bottom = top + std::max(at(picture.rows.size()), 180.0);  // The legend must fit.
  double largest = 0;
  for (const Cell& cell : picture.cells) largest = std::fmax(largest, cell.value);
  if (largest == 0) largest = 1;

  std::string svg =
      Formatted(R"(<svg xmlns="http://www.w3.org/2000/svg" width="%.0f" height="%.0f" )"
                R"(font-family="sans-serif" font-size="%.0f" shape-rendering="crispEdges">)"
                R"(<rect width="100%%" height="100%%" fill="white"/>)",
                left + kSide + 110, bottom + 30, kFontSize);
  svg += SvgText(left, 20, style.title, R"( font-size="14")");
  svg += SvgCells(picture, left, top, size, largest);
  const auto stride = static_cast<std::size_t>(std::ceil((kFontSize + 2) / size));
  const double middle = size / 2 + kFontSize / 3;
  for (std::size_t i = 0; i < picture.rows.size(); i += stride) {
    svg += SvgText(left - 5, top + at(i) + middle, Shortened(picture.rows[i], kLongestLabel),
                   R"( text-anchor="end")");
  }
  for (std::size_t i = 0; i < picture.columns.size(); i += stride) {
    svg += SvgText(5 - top, left + at(i) + middle, Shortened(picture.columns[i], kLongestLabel),
                   R"svg( transform="rotate(-90)")svg");
  }
  const bool has_gaps =
      std::ranges::any_of(picture.cells, [](const Cell& cell) { return std::isnan(cell.value); });
  svg +=
      SvgLegend(left + at(picture.columns.size()) + 20, top, largest, style.is_relation, has_gaps);
  return svg + SvgText(left, bottom + 20, picture.note) + "</svg>\n";
}

using Place = std::pair<std::size_t, std::size_t>;

// Empty unless all names are I_J. With leading zeros, two names could share a cell.
std::vector<Place> GridPlaces(std::span<const NamedDistance> states) {
  std::vector<Place> places;
  for (const auto& [name, distance] : states) {
    std::uint32_t row = 0;
    std::uint32_t column = 0;
    const char* const end = name.data() + name.size();
    const char* const bar = std::from_chars(name.data(), end, row).ptr;
    if (bar != end) std::from_chars(bar + 1, end, column);
    if (name != std::to_string(row) + "_" + std::to_string(column)) return {};
    places.emplace_back(row, column);
  }
  return places;
}

std::size_t DivideUp(std::size_t a, std::size_t b) { return (a + b - 1) / b; }

// So many rows, and so many columns, share a cell.
std::size_t GroupFor(std::size_t rows, std::size_t columns) {
  return DivideUp(std::max({rows, columns, std::size_t{1}}), kMostCells);
}

Cell ClosestPair(const PairMatrix& matrix, Place corner, std::size_t group, bool has_tooltip) {
  const std::size_t stride = DivideUp(group, kSamplesPerSide);
  const auto [top, left] = corner;
  Cell cell;
  StatePair closest;
  for (std::size_t s = top; s < std::min(matrix.rows.size(), top + group); s += stride) {
    for (std::size_t t = left; t < std::min(matrix.columns.size(), left + group); t += stride) {
      const double distance = matrix.distance_of(matrix.rows[s], matrix.columns[t]);
      if (std::isnan(distance) || distance >= cell.value) continue;
      cell.value = distance;
      closest = {matrix.rows[s], matrix.columns[t]};
    }
  }
  if (!has_tooltip || std::isnan(cell.value)) return cell;
  const auto [s, t] = closest;
  return {cell.value, Formatted("%s against %s: %s", matrix.name_of(s), matrix.name_of(t),
                                matrix.exact_distance_of(s, t))};
}

}  // namespace

std::string DrawNames(std::span<const NamedDistance> states, const HeatmapStyle& style) {
  std::vector<Place> places = GridPlaces(states);
  const bool is_grid = !places.empty();
  const auto width = states.size() <= kMostNamesInOneColumn
                         ? 1
                         : static_cast<std::size_t>(std::ceil(std::sqrt(states.size())));
  for (std::size_t i = places.size(); i < states.size(); ++i)
    places.emplace_back(i / width, i % width);
  Place extent = {0, 0};
  for (const auto& [row, column] : places) {
    extent = {std::max(extent.first, row + 1), std::max(extent.second, column + 1)};
  }
  const std::size_t group = GroupFor(extent.first, extent.second);

  Picture picture;
  for (std::size_t row = 0; row < extent.first; row += group) {
    picture.rows.push_back(is_grid ? std::to_string(row) : states[row * width].first);
  }
  for (std::size_t column = 0; column < extent.second; column += group) {
    picture.columns.push_back(is_grid     ? std::to_string(column)
                              : width > 1 ? "+" + std::to_string(column)
                                          : "");
  }
  picture.cells.resize(picture.rows.size() * picture.columns.size());
  for (std::size_t i = 0; i < states.size(); ++i) {
    const auto& [name, distance] = states[i];
    Cell& cell =
        picture.cells[places[i].first / group * picture.columns.size() + places[i].second / group];
    if (distance.ToDouble() <= cell.value) continue;
    cell = {distance.ToDouble(), style.has_tooltips ? name + ": " + distance.ToString() : ""};
  }
  if (group > 1)
    picture.note = Formatted("Each cell shows the largest of up to %d states.", group * group);
  return Svg(picture, style);
}

std::string DrawPairs(const PairMatrix& matrix, const HeatmapStyle& style) {
  const std::size_t group = GroupFor(matrix.rows.size(), matrix.columns.size());
  Picture picture;
  for (std::size_t left = 0; left < matrix.columns.size(); left += group) {
    picture.columns.push_back(matrix.name_of(matrix.columns[left]));
  }
  for (std::size_t top = 0; top < matrix.rows.size(); top += group) {
    picture.rows.push_back(matrix.name_of(matrix.rows[top]));
    for (std::size_t left = 0; left < matrix.columns.size(); left += group) {
      picture.cells.push_back(ClosestPair(matrix, {top, left}, group, style.has_tooltips));
    }
  }
  if (group > 1) {
    picture.note = Formatted("Each cell spans %d by %d states, and shows the closest %spair.",
                             group, group, group > kSamplesPerSide ? "sampled " : "");
  }
  return Svg(picture, style);
}

}  // namespace epsim::clients
