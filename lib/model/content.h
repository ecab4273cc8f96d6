// Whole states as values, for making one model out of another.
#ifndef EPSIM_MODEL_CONTENT_H_
#define EPSIM_MODEL_CONTENT_H_

#include <functional>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "base/context.h"
#include "epsim/model.h"
#include "epsim/on_demand.h"

namespace epsim::internal {

class Draft;

StateDescription ContentOf(const Model& model, StateId state);
void AddContent(Draft& draft, StateId state, const StateDescription& content);

// A reward of 0 is one that is absent.
inline void DropZeros(Rewards& rewards) {
  std::erase_if(rewards, [](const auto& reward) { return reward.second == 0; });
}

// Carries over what belongs to no state: the names of labels and rewards, the
// alphabet and the rounding.
void Inherit(Draft& draft, const Model& model);

// What is to differ from a model. All else is copied, at about the speed of reading it.
struct Rewrite {
  std::size_t state_count = 0;  // At least the model's.
  // Nothing keeps a state as it is, or leaves a new one empty.
  std::function<std::optional<StateDescription>(StateId)> content_of = {};
  // Empty, or by choice of the model. Null keeps it. Its targets must be states.
  std::span<const Choice* const> choices = {};
  const std::vector<Distribution>* initial = nullptr;
};

// Throws Error for a new choice with a negative probability, or a mass above 1.
Model Rewritten(const Model& model, const Rewrite& rewrite, Context& context);

}  // namespace epsim::internal

#endif  // EPSIM_MODEL_CONTENT_H_
