// Expands the pairs that matter most: those where the chance of a visit times the gap is greatest.
//
// Visits follow the challenges that could still raise a pair's lower bound, and for each just the
// answer and the plan that are best by the lower bounds. Once those lead to no frontier, the upper
// bounds can follow the same answers, and so come down to the lower ones. The order is a guess, and
// no bound rests on it.
#ifndef EPSIM_ANALYSIS_KANTOROVICH_EXPLORER_H_
#define EPSIM_ANALYSIS_KANTOROVICH_EXPLORER_H_

#include <array>
#include <span>
#include <vector>

#include "analysis/kantorovich/step.h"

namespace epsim::internal::kantorovich {

class Explorer {
 public:
  // Nothing else may change the product while it lives. `gap` is what the roots may keep.
  Explorer(const Metric& metric, Product& product, Cost gap, Context& context);

  // One walk from the roots, and a step for each pair that it met. It stops once it has expanded
  // about as much as it has met again. Returns the number of cells that it met.
  std::size_t Walk(std::span<const PairId> roots);

 private:
  // Level l has the pairs whose visits times gap are about 4^-l of top.
  static constexpr std::uint8_t kLevels = 56;

  // Of the current walk.
  struct Visits {
    float pending = 0;
    float passed = 0;
    std::uint32_t place = kNone;  // In `met_`.
    std::uint8_t level = kLevels;
  };

  void Cover();
  void Add(PairId id, float visits);
  void Meet(PairId id);
  void Pass(PairId id);
  void Update(PairId id);
  Cost HopeOf(PairId id) const;

  Product& product_;
  Context& context_;
  Reservation memory_;
  Step step_;
  float top_;
  int doubt_;                // The share of a gap that a hope includes is 2 to minus this power.
  std::vector<Cost> hopes_;  // By pair: a lower bound, and a trace of the gap to break ties.
  std::vector<Visits> visits_;
  std::vector<PairId> touched_;
  std::array<std::vector<PairId>, kLevels> queues_;
  std::uint8_t level_ = 0;
  std::vector<PairId> met_;
  std::vector<std::size_t> first_term_;  // By place, and one more.
  std::vector<LinearStep::Term> terms_;
  std::size_t old_cells_ = 0;
};

}  // namespace epsim::internal::kantorovich

#endif  // EPSIM_ANALYSIS_KANTOROVICH_EXPLORER_H_
