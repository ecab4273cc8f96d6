// Partition refinement by any signature that looks one step ahead.
#ifndef EPSIM_PARTITION_SIGNATURE_REFINEMENT_H_
#define EPSIM_PARTITION_SIGNATURE_REFINEMENT_H_

#include <vector>

#include "model/predecessors.h"
#include "partition/partition.h"

namespace epsim::internal {

// Signs only the states whose successors have moved.
class SignatureRefinement {
 public:
  SignatureRefinement(const Graph& graph, Context& context)
      : context_(context),
        states_(graph, context),
        sources_(SourcesOf(graph, context)),
        announced_(states_.block_count()) {
    states_.TouchAll();
  }

  StatePartition& states() { return states_; }

  // Does one round, and returns false if there was nothing left to do. A
  // signature must change whenever a successor moves to a new block. The
  // context may stop a round, and a later call goes on from there.
  template <class Signature>
  bool Round(Signature&& signature) {
    while (announced_ < states_.block_count()) {
      const std::span<const StateId> members = states_.members(announced_++);
      moved_.assign(members.begin(), members.end());  // Touching reorders them.
      for (const StateId state : moved_) {
        for (const StateId source : sources_[state]) states_.Touch(source);
      }
      context_.Poll(moved_.size());
    }
    if (!states_.AnyTouched()) return false;
    states_.SplitBySignature(signature);
    return true;
  }

 private:
  Context& context_;
  StatePartition states_;
  Predecessors<StateId> sources_;
  BlockId announced_;
  std::vector<StateId> moved_;
};

}  // namespace epsim::internal

#endif  // EPSIM_PARTITION_SIGNATURE_REFINEMENT_H_
