// Distances as an SVG picture.
#ifndef EPSIM_CLIENTS_CLI_HEATMAP_H_
#define EPSIM_CLIENTS_CLI_HEATMAP_H_

#include <cstddef>
#include <functional>
#include <optional>
#include <ostream>
#include <span>
#include <string>

#include "epsim/rational.h"

namespace epsim::cli {

struct NamedDistance {
  std::string name;
  Rational distance;
};

// One cell for each name: in row I and column J if all names are I_J, and
// otherwise row by row.
void DrawNames(std::ostream& out, const std::string& title, std::span<const NamedDistance> states);

// A matrix of `count` states against themselves. Pairs without a distance are grey.
void DrawPairs(std::ostream& out, const std::string& title, std::size_t count,
               const std::function<std::string(std::size_t)>& name_of,
               const std::function<std::optional<Rational>(std::size_t, std::size_t)>& distance_of);

}  // namespace epsim::cli

#endif  // EPSIM_CLIENTS_CLI_HEATMAP_H_
