// What a property means for the states and choices of one model.
#ifndef EPSIM_ANALYSIS_PROPERTY_GOALS_H_
#define EPSIM_ANALYSIS_PROPERTY_GOALS_H_

#include <vector>

#include "analysis/property/property.h"
#include "analysis/reach/game.h"

namespace epsim::internal {

using Role = reach::Objective::Role;

// By state: a goal where the target holds, and an end where neither that nor the safe condition
// does.
std::vector<Role> RolesIn(const ModelData& model, const Property& property);

// The property's rewards. They are 0 if it has none, or if the model lacks them.
class StepRewards {
 public:
  StepRewards(const ModelData& model, const Property& property);

  // Of the state and the choice together. The choice may be kNone.
  Rational operator()(StateId state, ChoiceId choice) const {
    return structure_ == nullptr ? 0 : structure_->OfState(state) + structure_->OfChoice(choice);
  }

 private:
  const RewardStructure* structure_ = nullptr;
};

Rational MassOf(const ModelData& model, ChoiceId choice);

}  // namespace epsim::internal

#endif  // EPSIM_ANALYSIS_PROPERTY_GOALS_H_
