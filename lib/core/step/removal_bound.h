// How far a failure reaches: a pair fails as long as its deficit is too large, and all the arcs
// that it lacks stay removed.
#ifndef EPSIM_CORE_STEP_REMOVAL_BOUND_H_
#define EPSIM_CORE_STEP_REMOVAL_BOUND_H_

#include <algorithm>

#include "core/problem/removal_log.h"
#include "core/step/step_rule.h"

namespace epsim::internal {

// The challenge has failed over `remaining`, whose tolerance the log keeps.
inline Bound BoundOfFailure(const Graph& graph, const Challenge& challenge,
                            const Response& response, const RemovalLog::Remaining& remaining) {
  const Bound least = {remaining.tolerance().units(), &remaining.tolerance()};
  Bound bound = {response.deficit.lower() - 1};
  for (const ChoiceId answer : challenge.answers) {
    for (const Entry to : graph.entries(answer)) {
      for (const Entry from : graph.entries(challenge.choice)) {
        if (!(least < bound)) return least;
        const Pair arc = challenge.InOrder(from.target, to.target);
        if (const Bound lacking = remaining.BoundOf(arc); lacking.units >= 0)
          bound = std::min(bound, lacking);
      }
    }
  }
  return std::max(least, bound);
}

}  // namespace epsim::internal

#endif  // EPSIM_CORE_STEP_REMOVAL_BOUND_H_
