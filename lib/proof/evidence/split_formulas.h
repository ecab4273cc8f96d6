// Formulas for the pairs that an envelope separates, shared among all pairs of two blocks.
//
// A round divides a block of states into parts. One part has a choice that cuts have set apart from
// all those of another, and each such cut gives an entry: the mass in its splitter, or outside of
// it. A state is in a part if it was in the block, and differs in that way from all the other
// parts.
#ifndef EPSIM_PROOF_EVIDENCE_SPLIT_FORMULAS_H_
#define EPSIM_PROOF_EVIDENCE_SPLIT_FORMULAS_H_

#include <array>
#include <optional>
#include <vector>

#include "core/refutation/split_history.h"
#include "proof/evidence/proof_table.h"

namespace epsim::internal {

class SplitFormulas {
 public:
  // Steps get `shift` as their tolerance, which that of the history must admit.
  SplitFormulas(const Problem& problem, TestKind kind, const Observer& observer,
                const SplitHistory& history, Rational shift, ProofTable& table);

  // The history must separate the pair. Its formula holds in pair.s and fails in pair.t.
  FormulaId Distinguishing(Pair pair);

 private:
  // What one round made of a block. The part that kept the block's number comes first.
  struct Part {
    BlockId block;
    std::uint32_t round;
    std::uint32_t first;  // Its division is this range of `parts_`.
    std::uint32_t last;
    std::array<FormulaId, 2> formulas = {kNone, kNone};  // For inside and outside.
  };
  struct Set {
    std::uint32_t part;  // kNone for all states.
    bool outside;
  };
  struct Demand {
    Set set;
    Rational mass;
  };
  // What tells the first of two states from the second: a label, or a step or its dual.
  struct Reason {
    Pair pair;
    ActionId action = kNone;
    bool is_dual = false;
    std::uint32_t first = 0;  // A range of `demands_`.
    std::uint32_t last = 0;
  };
  struct Task {
    Set set;
    std::uint32_t first_reason = kNone;  // Once it is planned: the rest of `reasons_` is its own.
  };

  std::uint32_t PartAfter(BlockId block, std::uint32_t rounds) const;
  Set Before(Set set) const;
  FormulaId& FormulaFor(Set set);

  std::optional<ChoiceId> UnmatchedChoice(Pair pair, std::uint32_t cuts) const;
  Demand DemandOf(ChoiceId choice, ChoiceId answer) const;
  void AddReason(Pair pair, std::uint32_t round);
  void Plan(Set set);
  void Schedule(Set set);
  void ScheduleDemands(std::size_t first);
  FormulaId TakeLastReason();
  FormulaId Assemble(Task task);

  const Graph& graph_;
  const MassTable& masses_;
  Context& context_;
  TestKind kind_;
  const Observer& observer_;
  const SplitHistory& history_;
  Rational shift_;
  ProofTable& table_;
  Reservation memory_;

  std::vector<Part> parts_;               // Sorted by the block that was divided, and by round.
  std::vector<std::uint32_t> divisions_;  // The first part of each.
  std::vector<std::uint32_t> first_division_;  // By block, and one past the last.
  std::vector<std::uint32_t> born_as_;         // By block: a part.
  std::vector<StateId> member_;                // By block: one that never left it.
  std::array<FormulaId, 2> of_all_states_ = {kNone, kNone};

  // Stacks of our own, as formulas can be very deep.
  std::vector<Task> tasks_;
  std::vector<Reason> reasons_;
  std::vector<Demand> demands_;
};

}  // namespace epsim::internal

#endif  // EPSIM_PROOF_EVIDENCE_SPLIT_FORMULAS_H_
