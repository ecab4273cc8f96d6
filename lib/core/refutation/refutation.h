// Why a pair is unrelated: its failure, and those of all the pairs it leans on.
#ifndef EPSIM_CORE_REFUTATION_REFUTATION_H_
#define EPSIM_CORE_REFUTATION_REFUTATION_H_

#include <cstddef>
#include <memory>
#include <vector>

#include "base/tables.h"
#include "core/problem/removal_log.h"
#include "core/refutation/failure.h"
#include "core/refutation/split_history.h"

namespace epsim::internal {

// When a refutation turns from pairs to the splits of an envelope.
enum class SplitUse { kIfLong, kAlways };

// Pairs with different labels need no step, nor do those that its splits separate.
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

  void Add(Pair pair, StepOf step_of);
  // The log must have the pair's removal at `tolerance`. The steps get `shift` as theirs.
  // Returns false if it gave up, at more than `most_steps` in all.
  bool AddFromLog(Pair pair, const RemovalLog& log, const Tolerance& tolerance,
                  std::size_t most_steps = SIZE_MAX, const Rational& shift = {});
  // The same for an empty refutation, but it may rest on splits.
  void BuildFromLog(Pair pair, const RemovalLog& log, const Tolerance& tolerance,
                    const Rational& shift, SplitUse use);
  // Gives the pair a step of its own, if so far only the splits separate it.
  void Unfold(Pair pair, const Tolerance& tolerance);

  TestKind kind() const { return kind_; }
  // Null unless it rests on them.
  const SplitHistory* splits() const { return splits_.get(); }
  const Rational& shift_of_splits() const { return shift_of_splits_; }

  // Each comes after those it leans on.
  const std::vector<Step>& steps() const { return steps_; }
  // The position of the pair's step, or kNone.
  std::uint32_t Find(Pair pair) const {
    const auto found = positions_.find(kind_.Canonical(pair));
    return found == positions_.end() ? kNone : found->second;
  }

 private:
  bool AddWhile(Pair pair, StepOf step_of, absl::FunctionRef<bool(Pair)> may_add);
  bool AddFromLogWhile(Pair pair, const RemovalLog& log, const Tolerance& tolerance,
                       const Rational& shift, absl::FunctionRef<bool(Pair)> may_add);
  bool AreSplit(StateId u, StateId v) const {
    return splits_ != nullptr && !splits_->states().Together(u, v);
  }
  // Whether leaning on the pair would take a new step.
  bool IsOpen(Pair pair) const {
    return !problem_.graph.LabelsClash(pair.s, pair.t) && !AreSplit(pair.s, pair.t) &&
           Find(pair) == kNone;
  }

  Problem problem_;
  TestKind kind_;
  Reservation memory_;
  std::vector<Step> steps_;
  HashMap<Pair, std::uint32_t> positions_;
  std::unique_ptr<const SplitHistory> splits_;
  Rational shift_of_splits_;
};

}  // namespace epsim::internal

#endif  // EPSIM_CORE_REFUTATION_REFUTATION_H_
