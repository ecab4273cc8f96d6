// What the decision procedures work on.
#ifndef EPSIM_MODEL_PROBLEM_H_
#define EPSIM_MODEL_PROBLEM_H_

#include "base/context.h"
#include "epsim/question.h"
#include "model/graph.h"
#include "model/union.h"
#include "number/mass.h"

namespace epsim::internal {

// Invariant: the choices of each state of `graph` are sorted by action.
struct Problem {
  const Graph& graph;
  const MassTable& masses;
  Tuning tuning;
  Context& context;

  const Integer& one() const { return masses.one(); }
};

// Which one-step test defines the relation. Two-way simulation is no test of
// its own: it asks about simulation twice.
struct TestKind {
  bool symmetric = true;
  bool apriori = false;

  static TestKind Of(Relation relation) {
    const bool both = relation == Relation::kAprioriBisimulation;
    return {.symmetric = both || relation == Relation::kBisimulation,
            .apriori = both || relation == Relation::kAprioriSimulation};
  }
  Pair Canonical(Pair pair) const { return symmetric && pair.t < pair.s ? pair.Flipped() : pair; }
};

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

#endif  // EPSIM_MODEL_PROBLEM_H_
