#include "analysis/reach/graph_analysis.h"

#include <algorithm>

namespace epsim::internal::reach {
namespace {

// The nodes from which one side can force a chance of coming to those that are added.
class Attractor {
 public:
  Attractor(const Game& game, Aims aims, bool for_seekers)
      : game_(game),
        missing_(game.node_count()),
        is_hit_(game.move_count()),
        contains_(game.node_count()),
        last_hit_(game.node_count(), kNone) {
    for (const NodeId node : Ids(game.node_count())) {
      missing_[node] = game.seeks(node, aims) == for_seekers ? 1 : game.moves(node).size();
    }
  }

  const std::vector<bool>& nodes() const { return contains_; }
  const std::vector<bool>& moves() const { return is_hit_; }
  const std::vector<MoveId>& last_hit() const { return last_hit_; }

  void Add(NodeId node) {
    if (!contains_[node]) pending_.push_back(node);
    contains_[node] = true;
  }

  void Hit(MoveId move) {
    const NodeId node = game_.owner(move);
    if (is_hit_[move]) return;
    is_hit_[move] = true;
    if (contains_[node] || --missing_[node] != 0) return;
    last_hit_[node] = move;
    Add(node);
  }

  // Breadth first, so that the ways are short.
  template <class IsUsable>
  void Spread(IsUsable is_usable) {
    for (; next_ < pending_.size(); ++next_) {
      for (const MoveId move : game_.moves_into(pending_[next_])) {
        if (is_usable(move)) Hit(move);
      }
    }
  }

 private:
  const Game& game_;
  std::vector<std::size_t> missing_;  // By node: how many more of its moves must be hit.
  std::vector<bool> is_hit_;
  std::vector<bool> contains_;
  std::vector<MoveId> last_hit_;
  std::vector<NodeId> pending_;
  std::size_t next_ = 0;
};

bool AnyMove(MoveId) { return true; }

template <class IsUsable>
Attractor AttractorOfGoals(const Game& game, Aims aims, IsUsable is_usable) {
  Attractor hopeful(game, aims, /*for_seekers=*/true);
  for (const NodeId node : Ids(game.node_count())) {
    if (game.is_goal(node)) hopeful.Add(node);
  }
  hopeful.Spread(is_usable);
  return hopeful;
}

// The value is 1 where seekers keep a chance of the goal without ever risking a node below 1.
std::vector<bool> NodesOfValueOne(const Game& game, Aims aims, std::vector<bool> hopeful,
                                  std::size_t most_rounds, Context& context) {
  Attractor risky(game, aims, /*for_seekers=*/false);
  for (const MoveId move : Ids(game.move_count())) {
    if (game.leak(move) != 0) risky.Hit(move);
  }
  for (std::size_t round = 0; round < most_rounds; ++round) {
    for (const NodeId node : Ids(game.node_count())) {
      if (!hopeful[node]) risky.Add(node);
    }
    risky.Spread(AnyMove);
    std::vector<bool> rest = AttractorOfGoals(game, aims, [&](MoveId move) {
                               return !risky.moves()[move] && !risky.nodes()[game.owner(move)];
                             }).nodes();
    if (rest == hopeful) return rest;
    hopeful = std::move(rest);
    context.Poll(game.Size());
  }
  return AttractorOfGoals(game, aims, [](MoveId) { return false; }).nodes();
}

}  // namespace

Certainties CertaintiesOf(const Game& game, Aims aims, Context& context, std::size_t most_rounds) {
  const Attractor hopeful = AttractorOfGoals(game, aims, AnyMove);
  return {hopeful.nodes(), NodesOfValueOne(game, aims, hopeful.nodes(), most_rounds, context),
          hopeful.last_hit()};
}

}  // namespace epsim::internal::reach
