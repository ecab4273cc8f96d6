// An envelope that outlasts small edits.
//
// It is made at a gap well above the answers. If no choice has since moved more
// than x of its mass, a gap between two choices has closed by at most 2x, so it
// is still an envelope at that much less. That rules out the far-fetched pairs
// on which a refutation would otherwise spend most of its time.
#ifndef EPSIM_REFINE_LASTING_ENVELOPE_H_
#define EPSIM_REFINE_LASTING_ENVELOPE_H_

#include <optional>
#include <span>

#include "partition/split_tree.h"

namespace epsim::internal {

class LastingEnvelope {
 public:
  // `origins` are as for SplitTree::Inherit, and `drift` is that from the unedited graph.
  void Follow(std::span<const StateId> origins, const Integer& drift) {
    drift_ = drift;
    if (tree_) tree_->Inherit(origins);
  }

  bool Covers(const Integer& epsilon) const { return tree_ && epsilon < level(); }
  const SplitTree& tree() const { return *tree_; }
  // What it separates is unrelated below this.
  Integer level() const { return margin_ - 2 * *drift_ + 1; }

  // The gap for a new one that would cover twice `epsilon` at the present drift. Nothing before
  // the first edit, or if the drift is too large.
  std::optional<Integer> GapFor(const Integer& epsilon, const Integer& one) const {
    if (!drift_) return std::nullopt;
    const Integer gap = std::min(one - 1, 2 * epsilon + 4 * *drift_);
    return gap > epsilon + 4 * *drift_ ? std::optional(gap) : std::nullopt;
  }

  void Set(SplitTree tree, const Integer& gap) {
    tree_ = std::move(tree);
    margin_ = gap - 2 * *drift_;
  }

 private:
  std::optional<SplitTree> tree_;
  Integer margin_;  // The gap at which it is an envelope of the unedited graph.
  std::optional<Integer> drift_;
};

}  // namespace epsim::internal

#endif  // EPSIM_REFINE_LASTING_ENVELOPE_H_
