// The a-priori test: is there one set E of targets of mu with
//
//   mu(E) > nu(R(E)) + epsilon   for every answer nu?
//
// That is NP-complete (docs/apriori.md), and decided by branch and bound.
#ifndef EPSIM_FLOW_APRIORI_H_
#define EPSIM_FLOW_APRIORI_H_

#include <cstdint>
#include <optional>
#include <vector>

#include "absl/functional/function_ref.h"
#include "model/problem.h"

namespace epsim::internal {

using Related = absl::FunctionRef<bool(StateId, StateId)>;

// Returns such a set, as positions in `choice`. It polls the context, so it
// belongs on the calling thread.
template <class Mass>
std::optional<std::vector<std::uint32_t>> FindBeatingSet(const Problem& problem,
                                                         const Masses<Mass>& masses,
                                                         ChoiceId choice, IdRange answers,
                                                         const Mass& epsilon, Related related);

}  // namespace epsim::internal

#endif  // EPSIM_FLOW_APRIORI_H_
