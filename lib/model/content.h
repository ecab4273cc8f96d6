// Whole states as values, for making one model out of another.
#ifndef EPSIM_MODEL_CONTENT_H_
#define EPSIM_MODEL_CONTENT_H_

#include <string>
#include <vector>

#include "absl/functional/function_ref.h"
#include "base/context.h"
#include "epsim/model.h"

namespace epsim::internal {

class Draft;

// All that a model says about one state, except its name.
struct StateContent {
  std::vector<std::string> labels = {};
  Rewards rewards = {};
  std::vector<Choice> choices = {};
};

StateContent ContentOf(const Model& model, StateId state);
void AddContent(Draft& draft, StateId state, const StateContent& content);

// Carries over what belongs to no state: the names of labels and rewards, the
// alphabet and the rounding.
void Inherit(Draft& draft, const Model& model);

// `model` with `count` states, each as content_of(state) gives it.
Model Rewritten(const Model& model, std::size_t count,
                absl::FunctionRef<StateContent(StateId)> content_of, Context& context);

}  // namespace epsim::internal

#endif  // EPSIM_MODEL_CONTENT_H_
