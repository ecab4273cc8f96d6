// The envelope: a partition that never separates states which are bisimilar within a tolerance.
//
// It is refined like the quotient, but a block of choices is cut only where their sorted masses
// into a block of states leave a gap that the tolerance does not admit. Any prefix of the work is
// sound. Two states that round r separates fail the one-step test over the partition before round
// r, which is all that an explanation needs to know.
#ifndef EPSIM_CORE_PARTITION_ENVELOPE_H_
#define EPSIM_CORE_PARTITION_ENVELOPE_H_

#include <optional>
#include <vector>

#include "core/partition/colours.h"
#include "core/partition/partition.h"
#include "core/problem/predecessors.h"
#include "core/problem/problem.h"
#include "core/problem/removal_log.h"

namespace epsim::internal {

// Later passes split little, and a search is cheaper than they are.
inline constexpr int kEnvelopePassesForOnePair = 3;

// By action: whether a choice might be answered by a heavier one, because
// masses differ and some state has several choices. A gap then proves nothing.
std::vector<bool> OutweighableActions(const Graph& graph, const MassTable& masses);

// Whether it is switched on, and sound for this test on this graph.
bool EnvelopeApplies(const Problem& problem, TestKind kind);

class Envelope {
 public:
  enum class Cuts {
    kSound,
    kAll,  // Of outweighable actions too, so that masses within a block are close.
  };

  struct Weighed {
    BlockId block;
    Mass mass;
    ChoiceId choice;
  };
  // Hears of each split of the choices and of the states, once it is made.
  class Listener {
   public:
    virtual ~Listener() = default;
    // `weighed` has those choices of the blocks it has cut that have mass in the splitter, and
    // more.
    virtual void OnCut(Envelope& envelope, BlockId splitter, std::span<const Weighed> weighed) = 0;
    virtual void OnRound() = 0;
  };

  Envelope(const Problem& problem, Tolerance tolerance, Cuts cuts = Cuts::kSound);

  // If the listener throws, the envelope cannot go on.
  void ReportTo(Listener& listener) { listener_ = &listener; }

  const Tolerance& tolerance() const { return tolerance_; }
  Partition& states() { return states_; }
  // The caller may split these further, and Run then follows that up.
  Partition& choices() { return choices_; }

  // Follows up all splits, but only until `goal` is separated. If the context
  // stops it, a later call goes on from there.
  void Run(std::optional<Pair> goal = {});

  // Makes the next Run try every block again. That can pay, as a cut may open
  // gaps between masses that earlier formed a chain.
  void Revisit(Tolerance tolerance);

  // Runs and revisits until it has made `passes` passes in all, or one splits nothing.
  void RunPasses(int passes, std::optional<Pair> goal = {});

 private:
  // Of the choices of one block that have mass in the splitter.
  struct Spread {
    Mass least = 0;
    Mass most = 0;
    std::uint32_t count = 0;
  };

  bool Separates(std::optional<Pair> goal) const;
  void Weigh(BlockId splitter);
  void CutBy(BlockId splitter);
  void CutBlock(std::span<const Weighed> sorted, BlockId splitter);
  void CutBlockExactly(std::span<const Weighed> weighed, BlockId splitter);
  void PutInPart(ChoiceId choice, std::uint32_t part);
  void Recolour();

  const Graph& graph_;
  const MassTable& masses_;
  Context& context_;
  Reservation memory_;
  Tolerance tolerance_;
  Mass error_ = 0;  // Of a gap.
  StatePartition states_;
  Partition choices_;
  Colours colours_;  // Equal exactly for the choices of one block.
  Predecessors<Inflow> inflows_;
  std::vector<bool> uncuttable_;  // By action, or empty.
  std::vector<StateId> owner_;    // By choice; kNone for one that an edit left behind.
  BlockId tried_ = 0;             // The blocks of states before this one have been splitters.
  BlockId coloured_ = 0;          // The blocks of choices before this one have their colour.
  int passes_ = 1;
  BlockId blocks_before_pass_ = 0;
  Listener* listener_ = nullptr;

  // Within CutBy.
  std::vector<Mass> mass_;  // By choice: -1, its mass in the splitter, and then its part.
  std::vector<Spread> spreads_;
  std::vector<Weighed> weighed_;
  std::vector<Weighed> to_sort_;
};

// An envelope as the removal log keeps it.
class Separation final : public Exclusion {
 public:
  explicit Separation(SplitTree tree) : tree_(std::move(tree)) {}

  std::uint32_t RoundOf(Pair pair) const override { return tree_.SeparationRound(pair.s, pair.t); }
  const SplitTree* blocks() const override { return &tree_; }
  std::size_t Bytes() const override { return tree_.Bytes(); }
  void Inherit(std::span<const StateId> origins) { tree_.Inherit(origins); }

 private:
  SplitTree tree_;
};

}  // namespace epsim::internal

#endif  // EPSIM_CORE_PARTITION_ENVELOPE_H_
