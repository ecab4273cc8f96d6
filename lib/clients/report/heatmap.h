// Distances as an SVG picture. Where one cell stands for several, it shows the rare thing that a
// reader looks for: among namesakes the farthest, and among all pairs the closest.
#ifndef EPSIM_CLIENTS_REPORT_HEATMAP_H_
#define EPSIM_CLIENTS_REPORT_HEATMAP_H_

#include <functional>
#include <span>
#include <string>
#include <vector>

#include "epsim/question.h"

namespace epsim::clients {

struct HeatmapStyle {
  std::string title = {};
  bool has_tooltips = false;  // They make a large picture ten times larger.
  bool is_relation = false;   // The distance 0 reads "related", and 1 "unrelated".
};

using NamedDistance = std::pair<std::string, Rational>;

// One cell for each name: in row I and column J if all names are I_J, and otherwise row by row.
std::string DrawNames(std::span<const NamedDistance> states, const HeatmapStyle& style);

struct PairMatrix {
  std::vector<State> rows;
  std::vector<State> columns;
  std::function<std::string(State)> name_of;
  std::function<double(State, State)> distance_of;  // NaN if it is left out, which is drawn grey.
  std::function<Rational(State, State)> exact_distance_of = {};  // Only for tooltips.
};

std::string DrawPairs(const PairMatrix& matrix, const HeatmapStyle& style);

}  // namespace epsim::clients

#endif  // EPSIM_CLIENTS_REPORT_HEATMAP_H_
