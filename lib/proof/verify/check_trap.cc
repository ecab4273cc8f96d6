#include <set>

#include "proof/verify/checks.h"
#include "proof/verify/require.h"

namespace epsim::internal::checker {

// Two moves that each keep 1 - epsilon in the trap have a flow of that much along its pairs.
void CheckTrap(std::span<const StateId> trap, const Subject& subject, const Rational& epsilon,
               Context& context) {
  const View& view = subject.classes.view();
  std::vector<bool> is_inside(view.state_count());
  for (const StateId state : trap) {
    subject.classes.RequireStanding(state);
    is_inside[state] = true;
  }
  for (const auto& [s, t] : subject.goals)
    Require(is_inside[s] && is_inside[t], "the trap lacks one of the states ", s, " and ", t);
  const auto actions_of = [&](StateId state) {
    return std::set(view.ActionsOf(state).begin(), view.ActionsOf(state).end());
  };
  const std::set<View::Action> actions = actions_of(trap[0]);
  const Amount least(1 - epsilon);
  std::vector<Move> buffer;
  for (const StateId state : trap) {
    Require(view.HaveEqualLabels(state, trap[0]) && actions_of(state) == actions, "state ", state,
            " of the trap has other labels or actions than state ", trap[0]);
    for (const Move& move : subject.classes.MovesOf(state, buffer)) {
      Require(move.exit_rate == 0, "state ", state, " of the trap has a delay");
      Require(least <= move.MassWhere([&](StateId target) -> bool { return is_inside[target]; }),
              "a choice of state ", state, " keeps too little mass in the trap");
    }
    context.Poll();
  }
}

}  // namespace epsim::internal::checker
