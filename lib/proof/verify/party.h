// One state of a listed pair, while the flows of that pair are checked.
#ifndef EPSIM_PROOF_VERIFY_PARTY_H_
#define EPSIM_PROOF_VERIFY_PARTY_H_

#include <algorithm>
#include <span>
#include <vector>

#include "proof/verify/classes.h"
#include "proof/verify/require.h"

namespace epsim::internal::checker {

struct Party {
  StateId state = 0;
  std::vector<Move> buffer;
  std::span<const Move> moves;
  std::vector<bool> answered;
  std::vector<Amount> used;  // By share, of the move in the current flow.

  void Load(const Classes& classes, StateId number) {
    state = number;
    moves = classes.MovesOf(state, buffer);
    answered.assign(moves.size(), false);
  }

  bool Use(const Move& move, StateId target, const Amount& mass) {
    const auto share = std::ranges::lower_bound(move.shares, target, {}, &Move::Share::target);
    if (share == move.shares.end() || share->target != target) return false;
    return (used[static_cast<std::size_t>(share - move.shares.begin())] += mass) <= share->mass;
  }

  // Whether the current flow, which ends in `own`, also fits that as an answer to `asking`.
  bool FitsWhenThinned(const Move& own, const Move& asking) const {
    if (own.exit_rate >= asking.exit_rate) return true;
    const Amount thinning(own.exit_rate / asking.exit_rate);
    for (std::size_t i = 0; i < used.size(); ++i) {
      if (used[i] > thinning * own.shares[i].mass) return false;
    }
    return true;
  }

  // Equal moves need only one flow. is_excused(move) says whether one does without.
  template <class IsExcused>
  void RequireAnswersFrom(StateId other, IsExcused is_excused) const {
    if (std::ranges::find(answered, false) == answered.end()) return;
    const auto move_at = [&](std::uint32_t i) -> const Move& { return moves[i]; };
    std::vector<std::uint32_t> sorted;
    for (std::uint32_t i = 0; i < moves.size(); ++i) {
      if (answered[i]) sorted.push_back(i);
    }
    std::ranges::sort(sorted, {}, move_at);
    for (std::uint32_t i = 0; i < moves.size(); ++i) {
      Require(std::ranges::binary_search(sorted, moves[i], {}, move_at) || is_excused(moves[i]),
              "choice ", i, " of state ", state, " has no answer from state ", other);
    }
  }
};

}  // namespace epsim::internal::checker

#endif  // EPSIM_PROOF_VERIFY_PARTY_H_
