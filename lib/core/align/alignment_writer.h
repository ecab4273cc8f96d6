// What every way of aligning does with a pair, once it knows what belongs together.
#ifndef EPSIM_CORE_ALIGN_ALIGNMENT_WRITER_H_
#define EPSIM_CORE_ALIGN_ALIGNMENT_WRITER_H_

#include <algorithm>
#include <vector>

#include "absl/functional/function_ref.h"
#include "core/align/alignment.h"

namespace epsim::internal {

class AlignmentWriter {
 public:
  using Choices = std::span<const ChoiceId>;
  // The number of a pair of targets, which it adds if that is new; kNone if they are bisimilar.
  using Numbering = absl::FunctionRef<std::uint32_t(Pair)>;

  AlignmentWriter(const Union& models, const Earnings& earnings, Alignment& alignment)
      : graph_(models.graph()), masses_(models.masses()), earnings_(earnings), result_(alignment) {}

  // Notes the labels and actions that one side lacks, and calls match(firsts, seconds) with the
  // choices of each other action.
  void Visit(std::uint32_t number, absl::FunctionRef<void(Choices, Choices)> match);
  // For `match`. Only a choice that asks must be answered in full: an outweighed one is no
  // difference.
  void Note(Couple couple, const TargetMatch& match, Numbering number_of);
  // Of the pair's visits, for each choice of its second state.
  double share() const { return 1 / static_cast<double>(seconds_.size()); }

 private:
  void ListChoices(StateId state, std::vector<ChoiceId>& choices) const;
  std::uint32_t Add(const Alignment::Finding& finding);
  std::uint32_t CompareRewards(ChoiceId first, ChoiceId second);
  Mass GapOfRates(Couple couple, const TargetMatch& match) const;
  void AddJointMoves(Couple couple, const TargetMatch& match, Numbering number_of);

  const Graph& graph_;
  const MassTable& masses_;
  const Earnings& earnings_;
  Alignment& result_;

  // Of the present pair.
  std::uint32_t present_ = 0;
  std::vector<ChoiceId> firsts_;
  std::vector<ChoiceId> seconds_;
  std::vector<double> unmatched_;  // By target of the present couple.
  std::vector<std::uint32_t> waiting_;
};

}  // namespace epsim::internal

#endif  // EPSIM_CORE_ALIGN_ALIGNMENT_WRITER_H_
