// Two models, or two states, with their alignment.
#ifndef EPSIM_ANALYSIS_DIFF_ALIGNED_MODELS_H_
#define EPSIM_ANALYSIS_DIFF_ALIGNED_MODELS_H_

#include <optional>
#include <span>
#include <vector>

#include "analysis/property/property.h"
#include "core/align/alignment.h"
#include "core/partition/quotient.h"
#include "epsim/diff.h"

namespace epsim::internal {

class AlignedModels {
 public:
  // The rewards of a property keep states apart, but do not keep them from being aligned. With a
  // confidence, all namesakes meet, and no target stands for a bisimilar one.
  AlignedModels(std::span<const Model> models, const Observation& observation,
                const DiffOptions& options, const std::optional<Property>& property,
                Context& context);

  const Union& models() const { return models_; }
  const Earnings& earnings() const { return earnings_; }
  const Alignment& alignment() const { return alignment_; }  // Empty if they are bisimilar.
  StateId ClassOf(StateId state) const { return class_of_[state]; }

 private:
  void FindEarnings(const Property& property);
  Quotient QuotientWithEarnings(Context& context);

  std::vector<StateId> namesakes_;  // Empty unless names are trusted.
  Union models_;
  Earnings earnings_;
  std::vector<StateId> class_of_;
  Alignment alignment_;
  Reservation memory_;
};

}  // namespace epsim::internal

#endif  // EPSIM_ANALYSIS_DIFF_ALIGNED_MODELS_H_
