// The first step of every proof: the claimed classes hold only bisimilar states,
// so the rest may speak of one state for each.
#ifndef EPSIM_PROOF_VERIFY_CLASSES_H_
#define EPSIM_PROOF_VERIFY_CLASSES_H_

#include <algorithm>
#include <compare>
#include <span>
#include <utility>
#include <vector>

#include "proof/certificate/certificate_data.h"
#include "proof/verify/amount.h"
#include "proof/verify/view.h"

namespace epsim::internal::checker {

// A choice whose targets have been replaced by the states that stand for them.
struct Move {
  struct Share {
    StateId target;
    Amount mass;

    friend auto operator<=>(const Share&, const Share&) = default;
  };

  View::Action action = 0;
  std::uint32_t reward = 0;   // Among View::rewards().
  std::vector<Share> shares;  // Targets ascend.
  Rational exit_rate;         // Above 0 for a delay.

  // The mass of the targets that `counts` accepts.
  template <class Counts>
  Amount MassWhere(Counts counts) const {
    Amount sum;
    for (const Share& share : shares) {
      if (counts(share.target)) sum += share.mass;
    }
    return sum;
  }
  Amount TotalMass() const {
    return MassWhere([](StateId) { return true; });
  }

  friend bool operator==(const Move&, const Move&) = default;
  // Spelled out, since libc++ 16 has no <=> on vectors.
  friend std::weak_ordering operator<=>(const Move& a, const Move& b) {
    if (a.action != b.action) return a.action <=> b.action;
    if (a.reward != b.reward) return a.reward <=> b.reward;
    if (a.exit_rate != b.exit_rate) return a.exit_rate <=> b.exit_rate;
    const auto [x, y] = std::ranges::mismatch(a.shares, b.shares);
    if (x == a.shares.end() || y == b.shares.end()) return a.shares.size() <=> b.shares.size();
    return *x <=> *y;
  }
};

// Sorts them, by action first, and leaves out repeats.
std::span<Move> AsSet(std::span<Move> moves);

class Classes {
 public:
  // Throws InvalidProof unless all states of each class have the same labels and
  // the same set of moves.
  Classes(const View& view, const Rows& claimed, Context& context);

  const View& view() const { return view_; }
  StateId operator[](StateId state) const { return standing_for_[state]; }
  // Throws InvalidProof unless `state` exists and stands for its class.
  void RequireStanding(StateId state) const;

  // One for each choice of the state, in order. They live in `buffer`.
  std::span<Move> MovesOf(StateId state, std::vector<Move>& buffer) const;

 private:
  const View& view_;
  Context& context_;
  std::vector<StateId> standing_for_;
  mutable std::vector<std::pair<StateId, const Rational*>> targets_;  // Scratch space.
};

}  // namespace epsim::internal::checker

#endif  // EPSIM_PROOF_VERIFY_CLASSES_H_
