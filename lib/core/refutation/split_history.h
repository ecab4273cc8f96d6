// How an envelope came about: one reason for each split, which serves all the pairs that it parts.
//
// The envelopes of the solver keep no reasons, so evidence makes its own.
#ifndef EPSIM_CORE_REFUTATION_SPLIT_HISTORY_H_
#define EPSIM_CORE_REFUTATION_SPLIT_HISTORY_H_

#include <vector>

#include "core/partition/envelope.h"

namespace epsim::internal {

// Round 0 parts the states by their labels, and cut 0 the choices by their actions.
class SplitHistory final : private Envelope::Listener {
 public:
  struct Splitter {
    BlockId block;
    std::uint32_t rounds;  // The block is meant as it was after this many rounds.
    StateId member;
  };
  // Of the masses that the choices of one part of a cut give to its splitter. Leaves out zeros.
  struct Range {
    Rational least;
    Rational most;
  };

  // Refines until `goal` is separated, or as far as the solver would. The envelope must apply.
  SplitHistory(const Problem& problem, const Tolerance& tolerance, Pair goal);

  const SplitTree& states() const { return states_; }
  const SplitTree& choices() const { return choices_; }  // Its rounds are the cuts.

  std::uint32_t round_count() const { return static_cast<std::uint32_t>(cuts_before_.size()); }
  std::uint32_t CutsBefore(std::uint32_t round) const { return cuts_before_[round]; }
  const Splitter& SplitterOf(std::uint32_t cut) const { return splitters_[cut]; }
  // `part` is a block of choices as the cut left it.
  Range RangeOf(std::uint32_t cut, BlockId part) const;

 private:
  struct Part {
    BlockId block;
    Range range;
  };

  void OnCut(Envelope& envelope, BlockId splitter,
             std::span<const Envelope::Weighed> weighed) override;
  void OnRound() override;

  Problem problem_;
  Reservation memory_;
  SplitTree states_;
  SplitTree choices_;
  std::vector<std::uint32_t> cuts_before_ = {0};
  std::vector<Splitter> splitters_ = {{}};
  std::vector<Part> parts_;                       // Cut by cut, with ascending blocks.
  std::vector<std::size_t> first_part_ = {0, 0};  // By cut, and one past the last.

  // While it is recorded.
  std::vector<std::size_t> latest_part_;  // By block of choices.
  std::vector<Entry> inside_;
};

}  // namespace epsim::internal

#endif  // EPSIM_CORE_REFUTATION_SPLIT_HISTORY_H_
