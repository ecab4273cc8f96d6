// Why a pair is unrelated: its failure, and those of all the pairs it leans on.
#ifndef EPSIM_EVIDENCE_REFUTATION_H_
#define EPSIM_EVIDENCE_REFUTATION_H_

#include <cstddef>
#include <vector>

#include "base/tables.h"
#include "evidence/failure.h"
#include "problem/removal_log.h"

namespace epsim::internal {

// Pairs with different labels need no step.
class Refutation {
 public:
  struct Step {
    Failure failure;
    Rational tolerance;  // By which its formula is shifted.
  };
  // Must lean only on pairs that were removed earlier.
  using StepOf = absl::FunctionRef<Step(Pair)>;

  Refutation(const Problem& problem, TestKind kind)
      : problem_(problem), kind_(kind), memory_(problem.context) {}

  // Returns false if it gave up, at more than `most_steps` in all.
  bool Add(Pair pair, StepOf step_of, std::size_t most_steps = SIZE_MAX);
  // The log must have the pair's removal at `tolerance`. The steps get `shift` as theirs.
  bool AddFromLog(Pair pair, const RemovalLog& log, const Tolerance& tolerance,
                  std::size_t most_steps = SIZE_MAX, const Rational& shift = {});

  // Each comes after those it leans on.
  const std::vector<Step>& steps() const { return steps_; }
  // The position of the pair's step, or kNone.
  std::uint32_t Find(Pair pair) const {
    const auto found = positions_.find(kind_.Canonical(pair));
    return found == positions_.end() ? kNone : found->second;
  }

 private:
  Problem problem_;
  TestKind kind_;
  Reservation memory_;
  std::vector<Step> steps_;
  HashMap<Pair, std::uint32_t> positions_;
};

}  // namespace epsim::internal

#endif  // EPSIM_EVIDENCE_REFUTATION_H_
