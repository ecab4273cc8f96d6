// Narrows the bounds on one pair's distance by probes, each with limited patience.
//
// A probe that runs out of patience keeps its work, and the next gets more. So the side of the
// interval that is losing cannot hold up the other for long.
#ifndef EPSIM_CORE_PLANNER_PATIENT_PROBER_H_
#define EPSIM_CORE_PLANNER_PATIENT_PROBER_H_

#include "core/planner/planner.h"

namespace epsim::internal {

inline constexpr std::size_t kPatiencePerEntry = 8;

class PatientProber {
 public:
  PatientProber(Planner& planner, Pair pair, Interval& bounds)
      : planner_(planner),
        pair_(pair),
        bounds_(bounds),
        patience_(kPatiencePerEntry * (planner.problem().graph.Size() + 128)) {}

  // Whether the pair was shown to be related.
  bool Probe(const Tolerance& tolerance) {
    const std::optional<bool> holds = planner_.Probe(pair_, tolerance, patience_);
    if (!holds) patience_ += patience_ / 2;
    Narrow();
    return holds == true;
  }

  // As the planner's.
  void Guess() {
    planner_.Guess(pair_);
    Narrow();
  }
  bool GuessAgain() {
    const bool is_better = planner_.GuessAgain(pair_);
    if (is_better) Narrow();
    return is_better;
  }

 private:
  void Narrow() { bounds_.Intersect(planner_.Known(pair_)); }

  Planner& planner_;
  Pair pair_;
  Interval& bounds_;
  std::size_t patience_;
};

}  // namespace epsim::internal

#endif  // EPSIM_CORE_PLANNER_PATIENT_PROBER_H_
