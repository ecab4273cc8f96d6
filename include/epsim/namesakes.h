// Which states of two models stand for the same thing.
#ifndef EPSIM_NAMESAKES_H_
#define EPSIM_NAMESAKES_H_

#include <utility>
#include <vector>

#include "epsim/model.h"

namespace epsim {

// Each state of `first` that has a namesake in `second`, with that namesake, in ascending order.
// Valuations are compared variable by variable, as PRISM and Storm list them in different orders.
// A variable that one model lacks does not count if it never changes in the other.
std::vector<std::pair<StateId, StateId>> SameNamedStates(const Model& first, const Model& second);

}  // namespace epsim

#endif  // EPSIM_NAMESAKES_H_
