// A first try at the distance of two large models that are numbered alike, before any quotient.
//
// Pairing namesakes gives an upper bound. That is often the distance, and a short search just below
// it then shows so. Both outlast the edits that do not touch them.
#ifndef EPSIM_CORE_PLANNER_SHORTCUT_H_
#define EPSIM_CORE_PLANNER_SHORTCUT_H_

#include <optional>
#include <span>
#include <vector>

#include "core/planner/namesake_bound.h"

namespace epsim::internal {

class Shortcut {
 public:
  // `pair` is of the union's states.
  Shortcut(Union& models, const Tuning& tuning, TestKind kind, Pair pair, Context& context)
      : models_(models), tuning_(tuning), kind_(kind), pair_(pair), context_(context) {}

  bool IsFor(TestKind kind, Pair pair) const { return kind == kind_ && pair == pair_; }

  // It tries once for each version of the models, and gives up after a fraction of what the
  // quotient would cost; for good, if it has never succeeded. `bounds` stay sound if the context
  // stops it.
  void Narrow(Interval& bounds);

  // One of these must follow every change of the union; the second, if a label has changed.
  void Follow(std::span<const StateId> edited);
  void FollowAll();
  void AllowAnotherTry();

 private:
  struct Refuted {
    Rational distance;
    std::vector<Pair> removals;
    bool is_intact = true;  // No edit has touched their states.
  };

  void Try();
  bool Refute(const Rational& distance);

  Union& models_;
  Tuning tuning_;
  TestKind kind_;
  Pair pair_;
  Context& context_;
  std::optional<NamesakeBound> bound_;
  // That of the least distance, which taking edits back is likely to need, and the latest.
  std::vector<Refuted> refuted_;
  std::optional<Rational> failed_at_;
  std::optional<Interval> known_;  // Of the present models, once they have been tried.
  bool has_tried_ = false;
};

}  // namespace epsim::internal

#endif  // EPSIM_CORE_PLANNER_SHORTCUT_H_
