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

// By state of the left model: its namesake in the right one, or kNone. Empty unless both name their
// states by the values of variables, and have some name in common.
std::vector<StateId> NamesakesByValuation(const Model& left, const Model& right);
// Those of the left model, by state of the union. Roots are namesakes too.
std::vector<StateId> InUnion(const Union& models, std::span<const StateId> namesakes);

// A guide over the classes. Null if there are no namesakes.
std::unique_ptr<Guide> GuideByNamesakes(const Union& models, std::span<const StateId> class_of,
                                        StateId class_count, Context& context);

}  // namespace epsim::internal

#endif  // EPSIM_CORE_ALIGN_NAMESAKES_H_
