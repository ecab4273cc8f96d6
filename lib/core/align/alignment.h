// Walks through two models side by side, and notes where their own steps differ.
//
// It stops at bisimilar states. If it notes nothing, the pairs that it has walked through are a
// bisimulation up to those; so it notes something whenever the first pair is not bisimilar.
#ifndef EPSIM_CORE_ALIGN_ALIGNMENT_H_
#define EPSIM_CORE_ALIGN_ALIGNMENT_H_

#include <cstdint>
#include <vector>

#include "core/align/likeness.h"
#include "core/align/visits.h"
#include "epsim/explanation.h"

namespace epsim::internal {

struct Alignment {
  struct Finding {
    Difference::Kind kind;
    std::uint32_t pair;
    ChoiceId first = kNone;  // For an action, only the side that has it has a choice.
    ChoiceId second = kNone;
    Mass gap = 0;
    double share = 1;        // Of the pair's visits.
    std::size_t groups = 0;  // Where its TargetMatch::group_of starts.
  };

  // One for each state on the second side. Where a state meets further classes of the first, one
  // more for each pair of classes. They come in the order of the walk.
  std::vector<Pair> pairs;
  Walk walk;  // Over those pairs, by the second side's probabilities.
  std::vector<Finding> findings;
  std::vector<std::uint32_t> groups;

  std::size_t Bytes() const { return BytesOf(pairs, walk.ends, walk.steps, findings, groups); }
};

Alignment Align(const Union& models, Likeness& likeness, Pair start, Context& context);

}  // namespace epsim::internal

#endif  // EPSIM_CORE_ALIGN_ALIGNMENT_H_
