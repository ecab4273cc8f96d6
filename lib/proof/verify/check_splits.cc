// Replays the splits of a certificate. Whichever splitters it names, no two states that are related
// at one of the tolerances end up in different blocks: docs/certificates.md has the argument.
#include <algorithm>
#include <map>
#include <numeric>

#include "proof/verify/checks.h"
#include "proof/verify/require.h"

namespace epsim::internal::checker {
namespace {

// A partition of 0..n-1. The members of a block are neighbours in `order_`.
class Blocks {
 public:
  explicit Blocks(std::size_t count)
      : order_(count), block_of_(count), ranges_{{0, static_cast<std::uint32_t>(count)}} {
    std::iota(order_.begin(), order_.end(), 0);
    position_ = order_;
  }

  const std::vector<std::uint32_t>& block_of() const { return block_of_; }
  std::span<const std::uint32_t> Around(std::uint32_t x) const {
    const auto [begin, end] = ranges_[block_of_[x]];
    return std::span(order_).subspan(begin, end - begin);
  }

  // Gives some members of one block a new one, unless they are all of it. Returns whether it did.
  bool SetApart(std::span<const std::uint32_t> members) {
    if (members.empty() || members.size() == Around(members[0]).size()) return false;
    std::uint32_t& end = ranges_[block_of_[members[0]]].second;
    const std::uint32_t old_end = end;
    for (const std::uint32_t x : members) {
      const std::uint32_t last = order_[--end];
      std::swap(order_[position_[x]], order_[end]);
      std::swap(position_[x], position_[last]);
      block_of_[x] = static_cast<std::uint32_t>(ranges_.size());
    }
    ranges_.emplace_back(std::uint32_t{end}, old_end);
    return true;
  }

 private:
  std::vector<std::uint32_t> order_;
  std::vector<std::uint32_t> position_;
  std::vector<std::uint32_t> block_of_;
  std::vector<std::pair<std::uint32_t, std::uint32_t>> ranges_;
};

// The distinct moves of the states that stand for themselves, numbered in a row.
struct MoveTable {
  struct Arc {
    StateId target;
    std::uint32_t move;
    Amount mass;
  };
  struct Action {
    Amount total;  // Of its first move.
    bool is_seen = false;
    bool has_other_totals = false;
    bool repeats = false;  // In one state.
  };

  MoveTable(const Classes& classes, Reservation& memory) {
    std::vector<Move> buffer;
    for (StateId state = 0; state < classes.view().state_count(); ++state) {
      if (classes[state] == state) Add(state, AsSet(classes.MovesOf(state, buffer)));
      first_move.push_back(static_cast<std::uint32_t>(owner.size()));
      memory.Resize(2 * BytesOf(arcs) + 16 * BytesOf(owner, first_move));
    }
    first_into.resize(first_move.size());
    for (const Arc& arc : arcs) ++first_into[arc.target];
    std::partial_sum(first_into.begin(), first_into.end(), first_into.begin());
    into.resize(arcs.size());
    for (const Arc& arc : arcs) into[--first_into[arc.target]] = &arc;
  }

  void Add(StateId state, std::span<const Move> moves) {
    is_chain = is_chain && moves.size() == 1 && moves[0].TotalMass() == Amount(1);
    for (const Move& move : moves) {
      if (actions.size() <= move.action) actions.resize(move.action + 1);
      Action& action = actions[move.action];
      if (!std::exchange(action.is_seen, true)) action.total = move.TotalMass();
      action.has_other_totals |= move.TotalMass() != action.total;
      action.repeats |= &move != moves.data() && action_of.back() == move.action;
      for (const auto& [target, mass] : move.shares) {
        arcs.push_back({target, static_cast<std::uint32_t>(owner.size()), mass});
      }
      owner.push_back(state);
      action_of.push_back(move.action);
    }
  }

  // Otherwise a heavier move might answer it, and a gap would prove nothing.
  bool MayCut(std::uint32_t move) const {
    const Action& action = actions[action_of[move]];
    return !action.repeats || !action.has_other_totals;
  }

  bool is_chain = true;
  std::vector<Action> actions;
  std::vector<StateId> owner;                   // By move.
  std::vector<View::Action> action_of;          // By move.
  std::vector<std::uint32_t> first_move = {0};  // By state, and one past the last.
  std::vector<Arc> arcs;
  std::vector<const Arc*> into;         // In the order of their targets.
  std::vector<std::size_t> first_into;  // By state, and one past the last.
};

class Replay {
 public:
  Replay(const Subject& subject, const Rational& epsilon, Tolerances tolerances, Context& context)
      : classes_(subject.classes),
        epsilon_(epsilon),
        tolerances_(tolerances),
        context_(context),
        memory_(context),
        table_(classes_, memory_),
        states_(classes_.view().state_count()),
        moves_(table_.owner.size()),
        slot_(table_.owner.size(), kNoSlot) {
    Require(table_.is_chain || (subject.symmetric && !subject.apriori),
            "splits prove nothing about this relation, as the models are no Markov chains");
    Require(!subject.combined || std::ranges::none_of(table_.actions, &MoveTable::Action::repeats),
            "splits prove nothing about combined transitions, as a state can mix its choices");
    std::map<std::uint32_t, std::vector<StateId>> by_labels;
    for (StateId state = 0; state < classes_.view().state_count(); ++state) {
      if (classes_[state] != state) continue;
      by_labels[classes_.view().LabelSetOf(state)].push_back(state);
      changed_.push_back(state);
    }
    for (const auto& [labels, states] : by_labels) states_.SetApart(states);
    std::vector<std::vector<std::uint32_t>> by_action(table_.actions.size());
    for (std::uint32_t move = 0; move < table_.owner.size(); ++move) {
      by_action[table_.action_of[move]].push_back(move);
    }
    for (const std::vector<std::uint32_t>& moves : by_action) moves_.SetApart(moves);
  }

  const Blocks& states() const { return states_; }

  void CutBy(StateId member) {
    classes_.RequireStanding(member);
    Weigh(states_.Around(member));
    const std::vector<std::uint32_t>& block_of = moves_.block_of();
    std::ranges::sort(weighed_, [&](const Weighed& a, const Weighed& b) {
      return block_of[a.move] != block_of[b.move] ? block_of[a.move] < block_of[b.move]
                                                  : a.mass < b.mass;
    });
    for (std::span<const Weighed> rest = weighed_; !rest.empty();) {
      const auto end = std::ranges::find_if(
          rest, [&](const Weighed& w) { return block_of[w.move] != block_of[rest[0].move]; });
      CutBlock({rest.begin(), end});
      rest = {end, rest.end()};
    }
  }

  // A state that has not changed has no move in a new block, so it differs from all that have.
  void SplitStates() {
    std::ranges::sort(changed_);
    changed_.erase(std::unique(changed_.begin(), changed_.end()), changed_.end());
    std::map<std::vector<std::uint32_t>, std::vector<StateId>> by_signature;
    std::vector<std::uint32_t> signature;
    for (const StateId state : changed_) {
      if (states_.Around(state).size() == 1) continue;
      signature.assign(moves_.block_of().begin() + table_.first_move[state],
                       moves_.block_of().begin() + table_.first_move[state + 1]);
      std::ranges::sort(signature);
      signature.erase(std::unique(signature.begin(), signature.end()), signature.end());
      signature.push_back(states_.block_of()[state]);
      by_signature[signature].push_back(state);
      context_.Poll(signature.size());
    }
    for (const auto& [same, states] : by_signature) states_.SetApart(states);
    changed_.clear();
  }

 private:
  static constexpr std::size_t kNoSlot = SIZE_MAX;

  struct Weighed {
    std::uint32_t move;
    Amount mass;
  };

  void Weigh(std::span<const StateId> splitter) {
    weighed_.clear();
    for (const StateId state : splitter) {
      for (std::size_t i = table_.first_into[state]; i < table_.first_into[state + 1]; ++i) {
        const MoveTable::Arc& arc = *table_.into[i];
        if (!table_.MayCut(arc.move)) continue;
        if (slot_[arc.move] == kNoSlot) {
          slot_[arc.move] = weighed_.size();
          weighed_.push_back({arc.move, {}});
        }
        weighed_[slot_[arc.move]].mass += arc.mass;
      }
      context_.Poll(1 + table_.first_into[state + 1] - table_.first_into[state]);
    }
    for (const Weighed& each : weighed_) slot_[each.move] = kNoSlot;
  }

  bool IsGap(Amount lighter, const Amount& heavier) const {
    lighter += epsilon_;
    return tolerances_ == Tolerances::kBelowEpsilon ? lighter <= heavier : lighter < heavier;
  }

  // Takes off the parts from the heaviest down. Moves that were not weighed have mass 0.
  void CutBlock(std::span<const Weighed> sorted) {
    for (std::size_t i = sorted.size(); i-- > 0;) {
      part_.push_back(sorted[i].move);
      if (!IsGap(i == 0 ? Amount() : sorted[i - 1].mass, sorted[i].mass)) continue;
      if (moves_.SetApart(part_)) {
        for (const std::uint32_t move : part_) changed_.push_back(table_.owner[move]);
      }
      part_.clear();
    }
    part_.clear();
  }

  const Classes& classes_;
  Amount epsilon_;
  Tolerances tolerances_;
  Context& context_;
  Reservation memory_;
  MoveTable table_;
  Blocks states_;  // Those that do not stand for themselves have no arcs, and never matter.
  Blocks moves_;
  std::vector<StateId> changed_;  // Since the last round.

  // Within CutBy.
  std::vector<std::size_t> slot_;  // By move: its position in `weighed_`.
  std::vector<Weighed> weighed_;
  std::vector<std::uint32_t> part_;
};

}  // namespace

std::vector<std::uint32_t> BlocksAfter(const Rows& splits, const Subject& subject,
                                       const Rational& epsilon, Tolerances tolerances,
                                       Context& context) {
  Replay replay(subject, epsilon, tolerances, context);
  for (std::size_t round = 0; round < splits.size(); ++round) {
    for (const StateId member : splits[round]) replay.CutBy(member);
    replay.SplitStates();
  }
  return replay.states().block_of();
}

}  // namespace epsim::internal::checker
