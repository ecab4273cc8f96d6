// The envelope for combined transitions: a partition that never separates states which are
// bisimilar within a tolerance, even if answers may mix choices.
//
// Mixing gives a block no more mass than the best single choice, and no less than the worst. So a
// block of states is cut where those two figures, for one action and one splitter, leave a gap that
// the tolerance does not admit. As in Envelope, two states that round r separates fail the one-step
// test over the partition before round r.
#ifndef EPSIM_CORE_PARTITION_HULL_ENVELOPE_H_
#define EPSIM_CORE_PARTITION_HULL_ENVELOPE_H_

#include <optional>
#include <vector>

#include "core/partition/partition.h"
#include "core/problem/predecessors.h"
#include "core/problem/problem.h"

namespace epsim::internal {

inline bool HullEnvelopeApplies(const Problem& problem, TestKind kind) {
  return problem.tuning.envelope && kind.symmetric &&
         kind.filters().envelope == Filters::Envelope::kOfHulls;
}

class HullEnvelope {
 public:
  HullEnvelope(const Problem& problem, Tolerance tolerance);

  const Tolerance& tolerance() const { return tolerance_; }
  const Partition& states() const { return states_; }

  // As for Envelope.
  void RunPasses(int passes, std::optional<Pair> goal = {});

 private:
  // The greatest or the least mass that a state's choices with one action give the splitter.
  struct Figure {
    BlockId block;
    std::uint64_t kind;  // Twice the action, and one more for the least.
    Mass mass;
    StateId state;

    friend auto operator<=>(const Figure&, const Figure&) = default;
  };

  void Weigh(BlockId splitter);
  void AddFigures(StateId state);
  void CutBy(BlockId splitter);

  const Graph& graph_;
  const MassTable& masses_;
  Context& context_;
  Reservation memory_;
  Tolerance tolerance_;
  Mass error_ = 0;  // Of a gap.
  StatePartition states_;
  Predecessors<Inflow> inflows_;
  BlockId tried_ = 0;  // The blocks before this one have been splitters in this pass.
  int passes_ = 1;
  BlockId blocks_before_pass_ = 0;

  // Within CutBy.
  std::vector<Mass> mass_;  // By choice.
  std::vector<StateId> sources_;
  std::vector<Figure> figures_;
  std::vector<std::uint64_t> signatures_;  // By state; 0 for those that stay.
};

}  // namespace epsim::internal

#endif  // EPSIM_CORE_PARTITION_HULL_ENVELOPE_H_
