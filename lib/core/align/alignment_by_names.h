// Aligns two versions of a program: each state that the second reaches meets its namesake. So a
// step that is the same by name is never a finding, whatever happens after it.
#ifndef EPSIM_CORE_ALIGN_ALIGNMENT_BY_NAMES_H_
#define EPSIM_CORE_ALIGN_ALIGNMENT_BY_NAMES_H_

#include "core/align/alignment.h"

namespace epsim::internal {

// `namesakes` is by state of the union. A state that has none, which is kNone, meets itself. Runs
// begin in the first of the starts.
Alignment AlignByNames(const Union& models, std::span<const StateId> namesakes,
                       std::span<const StateId> class_of, const Earnings& earnings,
                       std::span<const StateId> second_starts, Context& context);

}  // namespace epsim::internal

#endif  // EPSIM_CORE_ALIGN_ALIGNMENT_BY_NAMES_H_
