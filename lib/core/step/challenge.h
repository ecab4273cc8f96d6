// One choice, and the choices of the other state that may answer it.
#ifndef EPSIM_CORE_STEP_CHALLENGE_H_
#define EPSIM_CORE_STEP_CHALLENGE_H_

#include "absl/functional/function_ref.h"
#include "core/problem/problem.h"

namespace epsim::internal {

// Relations are always asked about a state on the first side and one on the second, in that order.
using Related = absl::FunctionRef<bool(StateId, StateId)>;

struct Challenge {
  ChoiceId choice;
  IdRange answers;  // Those with its action.
  bool by_second;   // The choice is the second state's.

  // From a target of the choice and one of an answer, to the order of the sides.
  Pair InOrder(StateId asked, StateId answering) const {
    return by_second ? Pair{answering, asked} : Pair{asked, answering};
  }
  // The relation, from the targets of the choice to those of the answers.
  auto From(Related related) const {
    return [related, flip = by_second](StateId u, StateId v) {
      return flip ? related(v, u) : related(u, v);
    };
  }
};

// Calls visit(challenge) for each choice of s and, if `symmetric`, each of t, until it returns
// false. Returns whether it reached the end. Of two delays, a symmetric test takes only the faster:
// its flow serves the slower too.
template <class Visit>
bool ForEachChallenge(const Graph& graph, const RateTable& rates, Pair pair, bool symmetric,
                      Visit&& visit) {
  if (graph.IsWildcard(pair.s) || graph.IsWildcard(pair.t)) return true;
  return ForEachAction(graph, pair, [&](IdRange mine, IdRange theirs) {
    const auto by_first = [&](ChoiceId choice) { return visit(Challenge{choice, theirs, false}); };
    const auto by_second = [&](ChoiceId choice) { return visit(Challenge{choice, mine, true}); };
    if (rates.any_differ() && symmetric && !mine.empty() && !theirs.empty()) {
      if (rates.IsFaster(graph.rate(mine[0]), graph.rate(theirs[0]))) return by_first(mine[0]);
      if (rates.IsFaster(graph.rate(theirs[0]), graph.rate(mine[0]))) return by_second(theirs[0]);
    }
    return std::ranges::all_of(mine, by_first) &&
           (!symmetric || std::ranges::all_of(theirs, by_second));
  });
}

}  // namespace epsim::internal

#endif  // EPSIM_CORE_STEP_CHALLENGE_H_
