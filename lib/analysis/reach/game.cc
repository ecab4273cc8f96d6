#include "analysis/reach/game.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>

#include "base/number/fraction.h"

namespace epsim::internal::reach {

class Game::Builder {
 public:
  Builder(Game& game, const ModelData& model, const Blocks& blocks, Context& context)
      : game_(game), model_(model), graph_(model.graph), blocks_(blocks), context_(context) {
    doubles_.reserve(model.values.size());
    for (const Rational& value : model.values)
      doubles_.push_back((game.discount_ * value).ToDouble());
  }

  void Run(std::string_view label) {
    const std::vector<bool> is_goal = SetsWith(label);
    const auto block_of = [&](StateId state) { return blocks_.block_of[state]; };
    std::vector<StateId> members(blocks_.members.begin(), blocks_.members.end());
    std::erase_if(members, [&](StateId state) { return block_of(state) == kNone; });
    std::ranges::sort(members, {}, block_of);
    game_.nodes_.resize(std::size_t{blocks_.count} + 1);
    for (auto first = members.begin(), last = first; first != members.end(); first = last) {
      while (last != members.end() && block_of(*last) == block_of(*first)) ++last;
      const NodeId block = block_of(*first);
      if (is_goal[graph_.label(*first)]) {
        game_.nodes_[block].kind = Kind::kGoal;
      } else if (last - first == 1) {
        AddState(block, *first);
      } else {
        AddBlock(block, {first, last});
      }
    }
    AddStart();
  }

  void Run(const Objective& objective) {
    keeps_loops_ = objective.counts_steps;
    game_.nodes_.resize(std::size_t{blocks_.count} + 2);
    game_.nodes_.back().kind = Kind::kGoal;
    std::vector<StateId> states(graph_.states().begin(), graph_.states().end());
    if (!objective.stand_ins.empty())
      std::ranges::stable_sort(states, {}, [&](StateId state) { return blocks_.block_of[state]; });
    for (const StateId state : states) {
      Node& node = game_.nodes_[blocks_.block_of[state]];
      if (objective.roles[state] == Objective::Role::kGoal) {
        node.kind = Kind::kGoal;
        continue;
      }
      if (node.first == node.last) node.first = game_.move_count();
      AddSteps(objective, state);
      node.last = game_.move_count();
    }
  }

 private:
  // Dividing by less could magnify an underflow past what bounds allow for.
  static constexpr double kLeastWayOut = 0x1p-70;

  std::vector<bool> SetsWith(std::string_view label) const {
    std::vector<bool> has_label;
    has_label.reserve(model_.label_sets.size());
    for (const std::vector<std::uint32_t>& set : model_.label_sets) {
      has_label.push_back(
          std::ranges::any_of(set, [&](std::uint32_t id) { return model_.labels[id] == label; }));
    }
    return has_label;
  }

  static double LeakOf(const Rational& mass) {
    return mass == 1 ? 0 : std::max((1 - mass).ToDouble(), std::numeric_limits<double>::min());
  }

  void AddState(NodeId node, StateId state) {
    const MoveId first = game_.move_count();
    AddChoices(node, state);
    game_.nodes_[node] = {Kind::kScheduler, first, game_.move_count()};
  }

  void AddBlock(NodeId block, std::span<const StateId> members) {
    const MoveId first = game_.move_count();
    std::vector<StateId> choosers;
    for (const StateId state : members) {
      if (graph_.choices(state).size() <= 1) {
        AddChoices(block, state);
        continue;
      }
      row_ = {{game_.node_count() + static_cast<NodeId>(choosers.size()), 1}};
      CloseMove(block, 0);
      choosers.push_back(state);
    }
    game_.nodes_[block] = {Kind::kAdversary, first, game_.move_count()};
    for (const StateId state : choosers) {
      game_.nodes_.emplace_back();
      AddState(game_.node_count() - 1, state);
    }
  }

  void AddStart() {
    const MoveId first = game_.move_count();
    for (const Distribution& initial : model_.initial) {
      for (const auto& [target, probability] : initial)
        row_.push_back({blocks_.block_of[target], probability.ToDouble()});
      CloseMove(game_.start_, LeakOf(MassOf(initial)));
    }
    game_.nodes_[game_.start_] = {Kind::kScheduler, first, game_.move_count()};
    game_.scheduler_has_choice_ |= model_.initial.size() > 1;
  }

  void AddChoices(NodeId node, StateId state) {
    if (graph_.choices(state).empty()) CloseMove(node, 1);
    game_.scheduler_has_choice_ |= graph_.choices(state).size() > 1;
    for (const ChoiceId choice : graph_.choices(state)) {
      Rational mass = model_.full ? 1 : 0;
      for (const auto [target, value] : graph_.entries(choice)) {
        row_.push_back({blocks_.block_of[target], doubles_[value]});
        if (!model_.full) mass = mass + model_.values[value];
      }
      CloseMove(node, LeakOf(mass), choice);
    }
    context_.Poll(graph_.Width(state));
  }

  // The chance of a jump is too small to change any other number in doubles.
  void AddSteps(const Objective& objective, StateId state) {
    const bool is_open = objective.roles[state] == Objective::Role::kOpen;
    const auto close = [&](ChoiceId choice, const Rational& mass) {
      if (objective.reward) {
        const Rational& reward =
            game_.rewards_.emplace_back(is_open ? objective.reward(state, choice) : 0);
        if (reward != 0) row_.push_back({game_.start_ + 1, kChancePerReward * reward.ToDouble()});
      }
      CloseMove(blocks_.block_of[state], LeakOf(mass), choice);
    };
    if (!is_open || graph_.choices(state).empty()) return close(kNone, 0);
    for (const ChoiceId choice : graph_.choices(state)) {
      if (!objective.is_banned.empty() && objective.is_banned[choice]) continue;
      Rational mass = model_.full ? objective.discount : 0;
      for (const auto [target, value] : graph_.entries(choice)) {
        row_.push_back({blocks_.block_of[target], doubles_[value]});
        if (!model_.full) mass = mass + objective.discount * model_.values[value];
      }
      close(choice, mass);
    }
    context_.Poll(graph_.Width(state));
  }

  // A player who makes a move once may as well repeat it until it leaves the node. So a loop is
  // shared out among the other edges, which leaves the least fixed point as it is.
  void CloseMove(NodeId node, double leak, ChoiceId choice = kNone) {
    double way_out = leak;
    bool has_loop = false;
    for (const Edge edge : row_) {
      has_loop |= edge.target == node;
      if (edge.target != node) way_out += edge.probability;
    }
    if (has_loop && !keeps_loops_ && way_out >= kLeastWayOut) {
      std::erase_if(row_, [&](Edge edge) { return edge.target == node; });
      for (Edge& edge : row_) edge.probability /= way_out;
      leak /= way_out;
    }
    game_.edges_.insert(game_.edges_.end(), row_.begin(), row_.end());
    game_.moves_.push_back({game_.edges_.size(), node, choice, leak});
    row_.clear();
  }

  Game& game_;
  const ModelData& model_;
  const Graph& graph_;
  const Blocks& blocks_;
  Context& context_;
  std::vector<double> doubles_;  // By value.
  std::vector<Edge> row_;
  bool keeps_loops_ = false;
};

Game::Game(const ModelData& model, std::string_view label, const Blocks& blocks, Context& context)
    : model_(model),
      block_of_(blocks.block_of.begin(), blocks.block_of.end()),
      memory_(context),
      start_(blocks.count) {
  Builder(*this, model, blocks, context).Run(label);
  Finish();
}

Game::Game(const ModelData& model, const Objective& objective, Context& context)
    : model_(model),
      block_of_(objective.stand_ins),
      memory_(context),
      start_(model.graph.state_count()),
      discount_(objective.discount) {
  if (block_of_.empty()) block_of_.assign(model.graph.states().begin(), model.graph.states().end());
  Builder(*this, model, {{}, block_of_, start_}, context).Run(objective);
  Finish();
}

std::vector<std::pair<NodeId, Rational>> Game::ExactEdges(MoveId move) const {
  std::vector<std::pair<NodeId, Rational>> exact;
  const ChoiceId choice = moves_[move + 1].choice;
  if (choice == kNone && rewards_.empty()) {
    for (const Edge edge : edges(move)) exact.emplace_back(edge.target, 1);
    return exact;
  }
  Rational goes_on = discount_;
  if (!rewards_.empty() && rewards_[move] != 0) {
    const Rational jump =
        rewards_[move] *
        Power(Rational(1, 2), static_cast<std::uint64_t>(-std::ilogb(kChancePerReward)));
    exact.emplace_back(start_ + 1, jump);
    goes_on = goes_on * (1 - jump);
  }
  for (const auto [target, value] : choice == kNone ? Entries() : model_.graph.entries(choice))
    exact.emplace_back(block_of_[target], goes_on * model_.values[value]);
  return exact;
}

void Game::Finish() {
  // Counting two places ahead leaves each cursor at the next node's start.
  first_inflow_.assign(nodes_.size() + 2, 0);
  for (const Edge edge : edges_) ++first_inflow_[std::size_t{edge.target} + 2];
  std::partial_sum(first_inflow_.begin(), first_inflow_.end(), first_inflow_.begin());
  inflows_.resize(edges_.size());
  for (const MoveId move : Ids(move_count())) {
    for (const Edge edge : edges(move)) inflows_[first_inflow_[edge.target + 1]++] = move;
  }
  memory_.Resize(BytesOf(block_of_, nodes_, moves_, edges_, first_inflow_, inflows_, rewards_));
}

}  // namespace epsim::internal::reach
