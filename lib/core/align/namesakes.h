// Pairs each state of one model with the state of the other that has its name, or else its number.
#ifndef EPSIM_CORE_ALIGN_NAMESAKES_H_
#define EPSIM_CORE_ALIGN_NAMESAKES_H_

#include <memory>
#include <span>

#include "core/problem/union.h"
#include "core/search/guide.h"

namespace epsim::internal {

// By state of the union: its namesake, or kNone. Empty unless a sample of namesakes step to
// namesakes, as users' files are often numbered differently.
std::vector<StateId> Namesakes(const Union& models);

// A guide over the classes. Null if there are no namesakes.
std::unique_ptr<Guide> GuideByNamesakes(const Union& models, std::span<const StateId> class_of,
                                        StateId class_count, Context& context);

}  // namespace epsim::internal

#endif  // EPSIM_CORE_ALIGN_NAMESAKES_H_
