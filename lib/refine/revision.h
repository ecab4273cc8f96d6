// Carries what a search knows across an edit of its graph.
#ifndef EPSIM_REFINE_REVISION_H_
#define EPSIM_REFINE_REVISION_H_

#include <span>

#include "refine/search.h"

namespace epsim::internal {

// An envelope speaks of the whole graph, so no edit leaves it standing. This
// keeps only the deaths that explain the bounds of the pairs that were asked
// about; they are few, and most edits miss them all.
void BeforeEdit(Search& search);

// `changed` are the states whose choices were rewritten. Their pairs lose their
// flows and come back to life, and so do the pairs whose deaths leaned on them.
void AfterEdit(Search& search, std::span<const StateId> changed);

}  // namespace epsim::internal

#endif  // EPSIM_REFINE_REVISION_H_
