#include "verify/classes.h"

#include <algorithm>
#include <numeric>

namespace epsim::internal {
namespace {

std::span<Move> AsSet(std::span<Move> moves) {
  std::ranges::sort(moves);
  return {moves.begin(), std::unique(moves.begin(), moves.end())};
}

}  // namespace

Classes::Classes(const Union& models, const Rows& claimed, Context& context)
    : models_(models), context_(context), standing_for_(models.graph().state_count()) {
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
      Require(models.graph().label(state) == models.graph().label(first) &&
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
  const Graph& graph = models_.graph();
  const IdRange choices = graph.choices(state);
  if (buffer.size() < choices.size()) buffer.resize(choices.size());
  for (const std::uint32_t i : Ids(choices.size())) {
    Move& move = buffer[i];
    move.action = graph.action(choices[i]);
    move.mass = 0;
    move.shares.clear();
    entries_.clear();
    for (const auto [target, value] : graph.entries(choices[i])) {
      entries_.push_back({standing_for_[target], value});
    }
    std::ranges::sort(entries_);
    for (const auto [target, value] : entries_) {
      if (move.shares.empty() || move.shares.back().target != target)
        move.shares.push_back({target, 0});
      move.shares.back().mass += models_.masses()[value];
      move.mass += models_.masses()[value];
    }
    context_.Poll(1 + entries_.size());
  }
  return std::span(buffer).first(choices.size());
}

}  // namespace epsim::internal
