// Refines the states of a graph by any signature that looks one step ahead.
//
// A round signs only the states with a successor that has just moved to a new block.
#ifndef EPSIM_CORE_PARTITION_SIGNATURE_REFINEMENT_H_
#define EPSIM_CORE_PARTITION_SIGNATURE_REFINEMENT_H_

#include <span>
#include <vector>

#include "core/partition/partition.h"
#include "core/problem/predecessors.h"

namespace epsim::internal {

class SignatureRefinement {
 public:
  SignatureRefinement(const Graph& graph, Context& context)
      : graph_(graph), sources_(SourcesOf(graph, context)), blocks_(graph.state_count(), context) {}

  Partition& blocks() { return blocks_; }
  const Partition& blocks() const { return blocks_; }
  bool done() const { return blocks_.touched().empty(); }

  // Splits by labels and signatures. A signature must change whenever a successor moves.
  // Returns the states that moved.
  template <class Signer>
  std::span<const StateId> Round(std::span<Signer> signers) {
    std::array<StateSigner<Signer>, kMostSigners> wrapped;  // NOLINT(*-member-init)
    const std::size_t count = std::min(signers.size(), kMostSigners);
    for (std::size_t i = 0; i < count; ++i) wrapped[i] = {this, &signers[i]};
    const std::span<const StateId> moved = blocks_.SplitAmong(std::span(wrapped.data(), count));
    for (std::size_t i = 0; i < moved.size(); ++i) {
      if (i + 12 < moved.size()) {
        sources_.PrefetchStart(moved[i + 12]);
        __builtin_prefetch(sources_[moved[i + 6]].data());
      }
      for (const StateId source : sources_[moved[i]]) blocks_.Touch(source);
    }
    return moved;
  }

 private:
  static constexpr std::size_t kMostSigners = 64;

  template <class Signer>
  struct StateSigner {
    const SignatureRefinement* refinement;
    Signer* signer;

    std::uint64_t operator()(StateId state) const {
      return (*signer)(state) + refinement->graph_.label(state) * 0xD6E8FEB86659FD93;
    }
    // A state is four dependent loads away from the blocks of its targets.
    void Prefetch(std::span<const StateId> next) const {
      if (next.size() <= 20) return;
      refinement->graph_.PrefetchState(next[20]);
      refinement->blocks_.Prefetch(next[20]);
      refinement->graph_.PrefetchChoices(next[12]);
      refinement->graph_.PrefetchEntries(next[6]);
    }
  };

  const Graph& graph_;
  Predecessors<StateId> sources_;
  Partition blocks_;
};

}  // namespace epsim::internal

#endif  // EPSIM_CORE_PARTITION_SIGNATURE_REFINEMENT_H_
