#include "proof/verify/classes.h"

#include <algorithm>
#include <numeric>

#include "proof/verify/require.h"

namespace epsim::internal::checker {

std::span<Move> AsSet(std::span<Move> moves) {
  std::ranges::sort(moves);
  return {moves.begin(), std::unique(moves.begin(), moves.end())};
}

Classes::Classes(const View& view, const Rows& claimed, Context& context)
    : view_(view), context_(context), standing_for_(view.state_count()) {
  std::iota(standing_for_.begin(), standing_for_.end(), 0);
  std::vector<bool> listed(standing_for_.size());
  for (std::size_t row = 0; row < claimed.size(); ++row) {
    for (const StateId state : claimed[row]) {
      Require(state < listed.size(), "a class has the unknown state ", state);
      Require(!listed[state], "state ", state, " is listed in a class twice");
      listed[state] = true;
      standing_for_[state] = claimed[row][0];
    }
  }

  std::vector<Move> first_buffer;
  std::vector<Move> other_buffer;
  for (std::size_t row = 0; row < claimed.size(); ++row) {
    Require(!claimed[row].empty(), "a class is empty");
    const StateId first = claimed[row][0];
    const std::span<const Move> moves = AsSet(MovesOf(first, first_buffer));
    for (const StateId state : claimed[row].subspan(1)) {
      Require(view.HaveEqualLabels(state, first) &&
                  std::ranges::equal(moves, AsSet(MovesOf(state, other_buffer))),
              "states ", first, " and ", state, " are in one class, but behave differently");
    }
  }
}

void Classes::RequireStanding(StateId state) const {
  Require(state < standing_for_.size() && standing_for_[state] == state, "state ", state,
          " does not stand for a class");
}

std::span<Move> Classes::MovesOf(StateId state, std::vector<Move>& buffer) const {
  const std::span<const View::Action> actions = view_.ActionsOf(state);
  if (buffer.size() < actions.size()) buffer.resize(actions.size());
  for (std::size_t i = 0; i < actions.size(); ++i) {
    targets_.clear();
    view_.ForEachTarget(state, i, [&](StateId target, const Rational& probability) {
      targets_.emplace_back(standing_for_[target], &probability);
    });
    if (targets_.size() > 1)
      std::ranges::sort(targets_, {}, [](const auto& entry) { return entry.first; });
    Move& move = buffer[i];
    move.action = actions[i];
    move.reward = view_.RewardOf(state, i);
    move.exit_rate = view_.IsDelay(actions[i]) ? view_.ExitRateOf(state) : 0;
    move.shares.clear();
    for (const auto& [target, probability] : targets_) {
      if (move.shares.empty() || move.shares.back().target != target) {
        move.shares.push_back({target, Amount(*probability)});
      } else {
        move.shares.back().mass += Amount(*probability);
      }
    }
    context_.Poll(1 + targets_.size());
  }
  return std::span(buffer).first(actions.size());
}

}  // namespace epsim::internal::checker
