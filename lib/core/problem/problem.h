// What the decision procedures work on.
#ifndef EPSIM_CORE_PROBLEM_PROBLEM_H_
#define EPSIM_CORE_PROBLEM_PROBLEM_H_

#include <algorithm>
#include <vector>

#include "base/context.h"
#include "core/problem/rule.h"
#include "core/problem/tolerance.h"
#include "epsim/question.h"
#include "model/graph.h"
#include "model/totals.h"

namespace epsim::internal {

// Invariant: the choices of each state of `graph` are sorted by action.
struct Problem {
  const Graph& graph;
  const MassTable& masses;
  Tuning tuning;
  Context& context;

  Tolerance AtMost(Rational value) const { return Tolerance::AtMost(std::move(value), masses); }
  Tolerance Below(Rational value) const { return Tolerance::Below(std::move(value), masses); }
};

inline bool IsDiscounted(const Question& question) {
  return question.discount.kind() != Discount::Kind::kNone;
}

// The pairs whose verdicts or distances make up the answer: two for two-way
// simulation, and otherwise one.
inline std::vector<Pair> GoalsOf(Relation relation, Pair pair) {
  if (relation == Relation::kTwoWay) return {pair, pair.Flipped()};
  return {pair};
}

// Walks through the actions of two states together, calling visit(choices of s,
// choices of t) for each action that either has, until `visit` returns false.
// Returns whether it reached the end.
template <class Visit>
bool ForEachAction(const Graph& graph, Pair pair, Visit&& visit) {
  ChoiceId c = *graph.choices(pair.s).begin();
  ChoiceId d = *graph.choices(pair.t).begin();
  const ChoiceId c_end = *graph.choices(pair.s).end();
  const ChoiceId d_end = *graph.choices(pair.t).end();
  while (c < c_end || d < d_end) {
    const ActionId action =
        std::min(c < c_end ? graph.action(c) : kNone, d < d_end ? graph.action(d) : kNone);
    const ChoiceId c_first = c;
    const ChoiceId d_first = d;
    while (c < c_end && graph.action(c) == action) ++c;
    while (d < d_end && graph.action(d) == action) ++d;
    if (!visit(IdRange(c_first, c), IdRange(d_first, d))) return false;
  }
  return true;
}

}  // namespace epsim::internal

#endif  // EPSIM_CORE_PROBLEM_PROBLEM_H_
