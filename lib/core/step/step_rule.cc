#include "core/step/step_rule.h"

namespace epsim::internal {

Rational StepRule::Deficit(Pair pair, Related related, Rational floor) {
  const MassTable& masses = flows_.masses();
  Rational worst = std::move(floor);
  Mass units = masses.Floor(worst);
  flows_.StartPair();
  ForEachChallenge(graph_, masses.rates(), pair, kind_.symmetric, [&](const Challenge& challenge) {
    std::optional<Rational> best;
    for (const ChoiceId answer : challenge.answers) {
      const Estimate estimate = EstimateDeficit(challenge, answer, related, units);
      if (estimate.upper() <= units) return true;
      if (best && estimate.lower() > masses.Floor(*best)) continue;
      Rational deficit = estimate.error == 0 ? masses.ToRational(estimate.value)
                                             : FlowTo(answer, challenge, related).SourceDeficit();
      if (!best || deficit < *best) best = std::move(deficit);
    }
    if (joint_rule_ && challenge.answers.size() > 1 && *best > worst)
      best = joint_rule_->Deficit(challenge, related, {worst, *best});
    if (!best || *best > worst) {
      worst = best.value_or(2);
      units = masses.Floor(worst);
    }
    return best.has_value();
  });
  return worst;
}

}  // namespace epsim::internal
