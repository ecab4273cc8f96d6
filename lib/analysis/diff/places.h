// An alignment's findings, one for each place, and in the caller's terms.
#ifndef EPSIM_ANALYSIS_DIFF_PLACES_H_
#define EPSIM_ANALYSIS_DIFF_PLACES_H_

#include <span>
#include <string>
#include <vector>

#include "analysis/diff/aligned_models.h"
#include "epsim/diff.h"

namespace epsim::internal {

// A finding, or one of the labels that it is about.
struct DifferingPlace {
  const Alignment::Finding* finding;
  double gap = 0;
  double visits = 0;
  double effect = 0;
  const std::string* label = nullptr;
  bool in_first = true;
};

// `effects` is by finding, or empty. A label's goes to one of `decisive_labels`.
std::vector<DifferingPlace> PlacesOf(const AlignedModels& aligned, std::span<const double> effects,
                                     std::span<const std::string> decisive_labels,
                                     Context& context);

// Without its effect.
Mismatch MismatchAt(const AlignedModels& aligned, const DifferingPlace& place);

// Whether it is about the rates of two delays, or a delay that one side lacks.
bool IsOfDelays(const AlignedModels& aligned, const Alignment::Finding& finding);

}  // namespace epsim::internal

#endif  // EPSIM_ANALYSIS_DIFF_PLACES_H_
