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

  // Of the state and the choice together. The choice may be kNone. In continuous time a state earns
  // by the unit of time, and so only while it waits.
  Rational operator()(StateId state, ChoiceId choice) const {
    if (structure_ == nullptr) return 0;
    if (!(model_->has_delays() || model_->has_lost_delays) || choice == kNone)
      return structure_->OfState(state) + structure_->OfChoice(choice);
    const Rational& rate = model_->ExitRateOf(choice);
    return structure_->OfChoice(choice) + (rate == 0 ? 0 : structure_->OfState(state) / rate);
  }

 private:
  const ModelData* model_;
  const RewardStructure* structure_ = nullptr;
};

Rational MassOf(const ModelData& model, ChoiceId choice);

}  // namespace epsim::internal

#endif  // EPSIM_ANALYSIS_PROPERTY_GOALS_H_
