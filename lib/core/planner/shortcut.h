// The prober that is tried first, on two large models that are numbered alike. It needs no
// quotient, so its pairs are of the models' own states.
//
// Its guess pairs each state with its namesake. That upper bound is often the distance, and a short
// search just below it then shows so. It gives up on any other probe. Both bounds outlast the edits
// that do not touch them.
#ifndef EPSIM_CORE_PLANNER_SHORTCUT_H_
#define EPSIM_CORE_PLANNER_SHORTCUT_H_

#include <optional>
#include <span>
#include <vector>

#include "core/planner/kept_refutation.h"
#include "core/planner/namesake_bound.h"
#include "core/planner/prober.h"

namespace epsim::internal {

class Shortcut final : public Prober {
 public:
  // `pair` is of the union's states.
  Shortcut(Union& models, const Tuning& tuning, TestKind kind, Pair pair, Context& context)
      : models_(models), tuning_(tuning), kind_(kind), pair_(pair), context_(context) {}

  bool IsFor(TestKind kind, Pair pair) const { return kind == kind_ && pair == pair_; }

  Problem problem() const override;
  // It tries once for each version of the models, and gives up after a fraction of what the
  // quotient would cost; for good, if it has never succeeded.
  void Guess(Pair pair, Interval& known) override;
  bool Probe(Pair pair, const Tolerance& tolerance, Interval& known) override;
  bool PrefersDescent() const override { return true; }
  Tolerance SplitOf(Pair, const Interval& known) const override {
    return problem().Below(known.upper);
  }

  // One of these must follow every change of the union; the second, if a label has changed.
  void Follow(std::span<const StateId> edited);
  void FollowAll();
  // For when a planner has given up: the quotient must be made anew, so failures are forgiven.
  void AllowAnotherTry();

 private:
  void PairNamesakes();
  bool Refute(const Tolerance& below);

  Union& models_;
  Tuning tuning_;
  TestKind kind_;
  Pair pair_;
  Context& context_;
  std::optional<NamesakeBound> bound_;
  // That of the least distance, which taking edits back is likely to need, and the latest.
  std::vector<KeptRefutation> refuted_;
  std::optional<Rational> failed_at_;  // An upper bound that it could not confirm.
  std::optional<Interval> known_;      // Of the present models, once they have been tried.
  // Once it has tried and never succeeded, it does nothing more.
  bool has_tried_ = false;
  bool has_succeeded_ = false;
};

}  // namespace epsim::internal

#endif  // EPSIM_CORE_PLANNER_SHORTCUT_H_
