// Pairing each state with its namesake is a relation, so its largest deficit is an upper bound on
// the distance of every such pair. It needs no quotient, and follows edits state by state.
#ifndef EPSIM_CORE_PLANNER_NAMESAKE_BOUND_H_
#define EPSIM_CORE_PLANNER_NAMESAKE_BOUND_H_

#include <map>
#include <optional>
#include <span>
#include <vector>

#include "core/problem/problem.h"
#include "core/problem/union.h"

namespace epsim::internal {

class NamesakeBound {
 public:
  // `pair` is of the union's states.
  NamesakeBound(const Union& models, const Tuning& tuning, TestKind kind, Pair pair,
                Context& context);

  // Whether the pair's states are namesakes. If not, nothing else may be called.
  bool applies() const { return pair_.s < partners_.size() && partners_[pair_.s] == pair_.t; }
  // By state: its namesake if that has the same labels, or kNone.
  std::span<const StateId> partners() const { return partners_; }
  // On the union's states, with their choices sorted by action.
  Problem problem() const {
    return {sorted_ ? *sorted_ : models_.graph(), models_.masses(), tuning_, context_};
  }

  Rational Upper();
  // Takes note of edits that have changed no label. Returns false if it takes a new bound.
  bool Follow(std::span<const StateId> edited);

 private:
  struct Largest {
    Rational deficit;
    StateId state = kNone;  // The first of a pair that has it.
  };

  bool IsFirst(StateId state) const { return (state < partners_[state]) == (pair_.s < pair_.t); }
  Largest LargestDeficit() const;

  const Union& models_;
  Tuning tuning_;
  TestKind kind_;
  Pair pair_;
  Context& context_;
  Reservation memory_;
  std::vector<StateId> partners_;
  std::optional<Graph> sorted_;  // Unless the union's choices are sorted as they are.
  // Invariant: no pair exceeds `largest_` but those in `above_` and in `untested_`.
  std::optional<Largest> largest_;
  std::map<StateId, Rational> above_;
  std::vector<StateId> untested_;
};

}  // namespace epsim::internal

#endif  // EPSIM_CORE_PLANNER_NAMESAKE_BOUND_H_
