// Aligns two models by guessing, step by step, which of their states belong together.
#ifndef EPSIM_CORE_ALIGN_ALIGNMENT_BY_LIKENESS_H_
#define EPSIM_CORE_ALIGN_ALIGNMENT_BY_LIKENESS_H_

#include "core/align/alignment.h"
#include "core/align/likeness.h"

namespace epsim::internal {

// It has one pair for each state on the second side. Where a state meets further classes of the
// first, it has one more for each pair of classes.
Alignment AlignByLikeness(const Union& models, Likeness& likeness, const Earnings& earnings,
                          Pair start, Context& context);

}  // namespace epsim::internal

#endif  // EPSIM_CORE_ALIGN_ALIGNMENT_BY_LIKENESS_H_
