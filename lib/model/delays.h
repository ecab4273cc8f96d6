// What holds of the delays in a model, and the models that are made from their rates.
#ifndef EPSIM_MODEL_DELAYS_H_
#define EPSIM_MODEL_DELAYS_H_

#include <span>
#include <vector>

#include "base/context.h"
#include "epsim/model.h"

namespace epsim::internal {

inline bool IsDelay(const Choice& choice) { return choice.exit_rate != 0; }
bool AnyHasDelays(std::span<const Model> models);

// Throws Error for a negative exit rate, or a delay with an action or without all of its mass.
void RequireSoundDelay(const Choice& choice);

// The one delay that does for all: their rates add, and so does what they earn in a unit of time.
Choice Race(std::span<const Choice> delays);

// Of one state: leaves one delay at most, which comes last, and none beside an unnamed choice.
void SettleDelays(std::vector<Choice>& choices);

std::vector<Model> Uniformized(std::span<const Model> models, Context& context);

// The model in discrete time, in which each delay is an unnamed choice. That earns what its state
// does while it waits.
Model JumpsOf(const Model& model, Context& context);

}  // namespace epsim::internal

#endif  // EPSIM_MODEL_DELAYS_H_
