// A best scheduler for a property without a bound on its steps, as far as the values can tell.
#ifndef EPSIM_ANALYSIS_PROPERTY_SCHEDULER_H_
#define EPSIM_ANALYSIS_PROPERTY_SCHEDULER_H_

#include <cmath>
#include <vector>

#include "analysis/property/values.h"

namespace epsim::internal {

inline auto ValueIn(std::span<const double> values) {
  return [values](StateId state) { return values[state]; };
}

// The value of a choice, from the values of its targets.
class ChoiceValues {
 public:
  ChoiceValues(const ModelData& model, const Property& property);

  // value_of(target) gives a double.
  template <class ValueOf>
  double Of(StateId state, ChoiceId choice, ValueOf value_of) const {
    if (needs_target_ && MassOf(model_, choice) != 1) return HUGE_VAL;
    double sum = has_rewards_ ? reward_(state, choice).ToDouble() : 0;
    for (const auto [target, value] : model_.graph.entries(choice))
      sum += discounted_[value] * value_of(target);
    return sum;
  }

  // The first of the best among those that may(choice) allows, or kNone.
  template <class ValueOf, class May>
  ChoiceId Best(StateId state, ValueOf value_of, May may) const {
    ChoiceId best = kNone;
    double best_value = 0;
    for (const ChoiceId choice : model_.graph.choices(state)) {
      if (!may(choice)) continue;
      const double value = Of(state, choice, value_of);
      if (best != kNone && !(is_greatest_ ? value > best_value : value < best_value)) continue;
      best = choice;
      best_value = value;
    }
    return best;
  }
  ChoiceId Best(StateId state, std::span<const double> values) const {
    return Best(state, ValueIn(values), [](ChoiceId) { return true; });
  }

 private:
  const ModelData& model_;
  StepRewards reward_;
  bool has_rewards_;
  bool needs_target_;
  bool is_greatest_;
  std::vector<double> discounted_;  // By value.
};

struct Scheduler {
  std::vector<ChoiceId> choices;  // By state, or kNone.
  // All states. Where it can, a state comes after some target of its choice, back to the goals.
  std::vector<StateId> order;
};

// Among choices that are as good, it takes one that leads on to a goal: a loop has the same value.
Scheduler BestScheduler(const ModelData& model, const Property& property, const StateValues& values,
                        Context& context);

}  // namespace epsim::internal

#endif  // EPSIM_ANALYSIS_PROPERTY_SCHEDULER_H_
