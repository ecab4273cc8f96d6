// A relation that holds the asked pair, in the form in which its engine has it.
#ifndef EPSIM_CORE_PLANNER_WITNESS_H_
#define EPSIM_CORE_PLANNER_WITNESS_H_

#include <optional>
#include <vector>

#include "core/problem/problem.h"
#include "core/refine/pair_layout.h"

namespace epsim::internal {

// A copy of what a refinement has left. Of the pairs that the asked one leads to through related
// pairs, it holds just those that are related.
class LargestRelation {
 public:
  LargestRelation(const PairLayout& layout, const Bits& bits, TestKind kind, Context& context)
      : memory_(context, layout.Bytes() + BytesOf(bits)),
        layout_(layout),
        bits_(bits),
        kind_(kind) {}

  bool Contains(Pair pair) const {
    return layout_.Contains(bits_, pair) ||
           (kind_.symmetric && layout_.Contains(bits_, pair.Flipped()));
  }

 private:
  Reservation memory_;
  PairLayout layout_;
  Bits bits_;
  TestKind kind_;
};

// It has one of the two, and may leave out (s, s).
struct Witness {
  std::vector<Pair> pairs = {};
  std::optional<LargestRelation> largest = {};
};

}  // namespace epsim::internal

#endif  // EPSIM_CORE_PLANNER_WITNESS_H_
