// A model seen through a partition, as a game. An adversary picks any member of the present block,
// and a scheduler then picks one of its choices. The value is the probability of reaching a label.
#ifndef EPSIM_ANALYSIS_REACH_GAME_H_
#define EPSIM_ANALYSIS_REACH_GAME_H_

#include <functional>
#include <span>
#include <string_view>
#include <vector>

#include "model/model_data.h"

namespace epsim::internal::reach {

using NodeId = std::uint32_t;
using MoveId = std::uint32_t;

struct Blocks {
  std::span<const StateId> members;   // Each state in a block is bisimilar to one of these in it.
  std::span<const StateId> block_of;  // By state. Blocks agree on the label.
  StateId count = 0;
};

// Which player seeks the label. The other shuns it.
struct Aims {
  bool adversary_seeks;
  bool scheduler_seeks;
};

// A reward r is a chance of kChancePerReward * r to jump to the goal. That is so rare that the
// value of the game is the expected reward, in that unit.
inline constexpr double kChancePerReward = 0x1p-256;

// What a scheduler plays for where there is no adversary.
struct Objective {
  enum class Role : std::uint8_t { kOpen, kGoal, kEnd };

  std::vector<Role> roles;  // By state.
  // By state, or empty: the state that gets its choices, and takes its place.
  std::vector<StateId> stand_ins = {};
  std::vector<bool> is_banned = {};  // By choice, or empty.
  // Unless it is null: what a step earns, from 0 to 2^156. A state without choices asks with kNone.
  std::function<Rational(StateId, ChoiceId)> reward = {};
  Rational discount = 1;
  bool counts_steps = false;  // Loops then stay as they are.
};

// The nodes are the blocks, the start, and those members that have to choose after the adversary.
class Game {
 public:
  // Within k + 4 roundings of the true probability, in a move of k edges.
  struct Edge {
    NodeId target;
    double probability;
  };

  // The model must outlive it.
  Game(const ModelData& model, std::string_view label, const Blocks& blocks, Context& context);
  // Each state is a block.
  Game(const ModelData& model, const Objective& objective, Context& context);

  NodeId node_count() const { return static_cast<NodeId>(nodes_.size()); }
  MoveId move_count() const { return static_cast<MoveId>(moves_.size() - 1); }
  NodeId start() const { return start_; }
  bool is_goal(NodeId node) const { return nodes_[node].kind == Kind::kGoal; }
  bool seeks(NodeId node, Aims aims) const {
    return nodes_[node].kind == Kind::kAdversary ? aims.adversary_seeks : aims.scheduler_seeks;
  }
  bool scheduler_has_choice() const { return scheduler_has_choice_; }

  // Only a goal has none. A state without choices has one move without edges.
  IdRange moves(NodeId node) const { return IdsBetween(nodes_[node].first, nodes_[node].last); }
  NodeId owner(MoveId move) const { return moves_[move + 1].owner; }
  std::span<const Edge> edges(MoveId move) const { return EdgesBetween(move, move + 1); }
  std::span<const Edge> edges_of_node(NodeId node) const {
    return EdgesBetween(nodes_[node].first, nodes_[node].last);
  }
  // The mass that goes nowhere: 0 only if there is exactly none.
  double leak(MoveId move) const { return moves_[move + 1].leak; }
  // As the model has it, with its loops. Not for a move of the start.
  std::vector<std::pair<NodeId, Rational>> ExactEdges(MoveId move) const;
  // The moves with an edge to `node`, once for each such edge.
  std::span<const MoveId> moves_into(NodeId node) const {
    return {inflows_.data() + first_inflow_[node], inflows_.data() + first_inflow_[node + 1]};
  }
  std::size_t Size() const { return nodes_.size() + moves_.size() + edges_.size(); }

 private:
  class Builder;
  enum class Kind { kScheduler, kAdversary, kGoal };
  struct Node {
    Kind kind = Kind::kScheduler;
    MoveId first = 0;
    MoveId last = 0;
  };
  struct Move {
    std::size_t end;  // Of its edges; they begin at the end of the move before.
    NodeId owner;
    ChoiceId choice;  // Of the model, or kNone.
    double leak;
  };

  std::span<const Edge> EdgesBetween(MoveId first, MoveId last) const {
    return {edges_.data() + moves_[first].end, edges_.data() + moves_[last].end};
  }
  void Finish();

  const ModelData& model_;
  std::vector<StateId> block_of_;
  Reservation memory_;
  NodeId start_;
  bool scheduler_has_choice_ = false;
  std::vector<Node> nodes_;
  std::vector<Move> moves_ = {{0, kNone, kNone, 0}};  // Move m is moves_[m + 1].
  std::vector<Edge> edges_;
  std::vector<std::size_t> first_inflow_;
  std::vector<MoveId> inflows_;
  std::vector<Rational> rewards_;  // By move, if there are any. Their goal comes after the start.
  Rational discount_ = 1;
};

}  // namespace epsim::internal::reach

#endif  // EPSIM_ANALYSIS_REACH_GAME_H_
