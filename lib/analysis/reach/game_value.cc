#include "analysis/reach/game_value.h"

#include <cmath>

#include "analysis/reach/direct_solution.h"
#include "analysis/reach/graph_analysis.h"
#include "analysis/reach/policy_iteration.h"
#include "base/graph/components.h"
#include "base/graph/postorder.h"

namespace epsim::internal::reach {
namespace {

// Bounds one component after another, each from the bounds of those that it leads to.
class ValueBounder {
 public:
  ValueBounder(const Game& game, Aims aims, bool is_upper, const ValueEffort& effort,
               Context& context)
      : game_(game),
        is_upper_(is_upper),
        effort_(effort),
        context_(context),
        memory_(context, game.node_count() * kBytesPerNode),
        certain_(CertaintiesOf(game, aims, context)),
        table_{game, aims, std::vector<double>(game.node_count())},
        policies_(table_, std::move(certain_.way_to_goal), context) {}

  std::vector<double> Run() && {
    std::vector<bool> is_open(game_.node_count());
    for (const NodeId node : Ids(game_.node_count())) {
      is_open[node] = certain_.is_positive[node] && !certain_.is_one[node];
      table_.values[node] = certain_.is_one[node] ? 1 : 0;
      if (is_open[node] && !effort_.lower_values.empty())
        table_.values[node] = effort_.lower_values[node];
    }
    ForEachComponent(
        game_.node_count(),
        effort_.everywhere ? Ids(game_.node_count()) : IdsBetween(game_.start(), game_.start() + 1),
        [&](NodeId node) -> bool { return is_open[node]; },
        [&](NodeId node) { return game_.edges_of_node(node); }, &Game::Edge::target, context_,
        [&](std::span<NodeId> members) {
          if (members.size() > 1) SortForSweeps(members);
          component_ = members;
          BoundComponent();
        });
    return std::move(table_.values);
  }

 private:
  static constexpr std::size_t kBytesPerNode = 96;
  // Bounds that are this close, as a share, are not worth more work.
  static constexpr double kCloseEnough = 1e-8;

  // Fractions are too slow for a game with more nodes.
  static constexpr std::size_t kMostNodesInFractions = 512;

  // The values of the component on their way to a bound.
  struct Approach {
    bool is_upper;
    std::vector<double> values;
    bool may_guess = true;
    bool is_settled = false;
  };

  // In postorder a sweep carries values all the way round the cycles.
  void SortForSweeps(std::span<NodeId> members) {
    if (rank_.empty()) {
      rank_.resize(game_.node_count());
      for (NodeId next = 0; const NodeId node : Postorder(game_.node_count(), [&](NodeId each) {
                              return game_.edges_of_node(each);
                            }))
        rank_[node] = next++;
    }
    std::ranges::sort(members, {}, [&](NodeId node) { return rank_[node]; });
  }

  void BoundComponent() {
    const NodeId first = component_[0];
    if (component_.size() == 1 &&
        std::ranges::count(game_.edges_of_node(first), first, &Game::Edge::target) == 0) {
      context_.Poll(game_.edges_of_node(first).size());
      table_.values[first] = is_upper_ ? table_.StepUp(first) : table_.StepDown(first);
      return;
    }
    Measure();
    const bool is_small = component_.size() <= kMostNodesInFractions;
    const bool is_direct = effort_.direct && (is_chain_ || is_small);
    Approach own = {is_upper_, Read()};
    Approach other = {!is_upper_, Read()};
    std::size_t sweeps = effort_.first_sweeps;
    for (;; sweeps *= 4) {
      Advance(own, sweeps);
      // Sweeps settle too early where a slow move is the best, or where a rare edge underflows.
      // Only the other bound shows whether they have.
      const bool may_be_early = !is_chain_ || std::ranges::min(own.values) == 0;
      if (own.is_settled && !(may_be_early && effort_.direct && is_small)) return;
      if (own.is_settled) Advance(other, sweeps);
      Write(own.values);
      if (other.is_settled && AreClose(own.values, other.values)) return;
      if (is_direct && TakeDirectSolution(static_cast<std::int64_t>(sweeps * size_))) return;
      if (sweeps >= effort_.last_sweeps && sweeps * size_ >= effort_.last_work) break;
    }
    if (is_upper_ && !own.is_settled) ForceUpperBound(sweeps / 16 + 1);
  }

  void Measure() {
    size_ = 0;
    is_chain_ = true;
    has_underflowed_ = false;
    std::size_t widest = 0;
    for (const NodeId node : component_) {
      size_ += game_.edges_of_node(node).size() + game_.moves(node).size();
      is_chain_ &= game_.moves(node).size() == 1;
      for (const MoveId move : game_.moves(node))
        widest = std::max(widest, game_.edges(move).size());
    }
    // Bounds are off by about this share for each step of a run.
    margin_ = 4 * ValueTable::ErrorOf(widest);
  }

  std::vector<double> Read() const {
    std::vector<double> values;
    values.reserve(component_.size());
    for (const NodeId node : component_) values.push_back(table_.values[node]);
    return values;
  }

  void Write(std::span<const double> values) {
    for (const std::size_t i : Ids(values.size())) table_.values[component_[i]] = values[i];
  }

  static bool AreClose(std::span<const double> some, std::span<const double> others) {
    return std::ranges::equal(some, others, [](double a, double b) {
      return std::abs(a - b) <= kCloseEnough * a + ValueTable::kTiny * 0x1p100;
    });
  }

  void Advance(Approach& approach, std::size_t sweeps) {
    if (approach.is_settled) return;
    Write(approach.values);
    approach.is_settled = Iterate(approach.is_upper, sweeps);
    // The direct solution of a chain is the same elimination as a guess, and more precise.
    const bool is_left_to_direct = effort_.direct && is_chain_ && !has_underflowed_;
    if (!approach.is_settled && effort_.policies && approach.may_guess && !is_left_to_direct &&
        Guess(approach.is_upper, static_cast<std::int64_t>(sweeps * size_))) {
      approach.may_guess = false;
      approach.is_settled = !approach.is_upper || Iterate(true, sweeps);
    }
    approach.values = Read();
  }

  bool TakeDirectSolution(std::int64_t budget) {
    std::optional<Solution<double>> solution;
    if (is_chain_ && !has_underflowed_) {
      solution = SolveChain(table_, component_, budget, context_);
      has_underflowed_ = solution && !std::isfinite(solution->error);
    }
    if (!is_chain_ || has_underflowed_) {
      solution.reset();
      if (component_.size() <= kMostNodesInFractions)
        solution = SolveInFractions(table_, component_, budget, context_);
    }
    if (!solution) return false;
    ++context_.statistics().exact_cycles;
    for (double& value : solution->values) {
      value *= is_upper_ ? 1 + solution->error : 1 - solution->error;
      if (is_upper_) value = std::clamp(value, 2 * ValueTable::kTiny, 1.0);
      if (value < 2 * ValueTable::kTiny) value = 0;
    }
    Write(solution->values);
    return true;
  }

  // A wider margin ends the sweeps sooner, with a looser bound.
  void ForceUpperBound(std::size_t sweeps) {
    while (margin_ < 1) {
      margin_ *= 8;
      if (Iterate(true, sweeps)) return;
    }
    for (const NodeId node : component_) table_.values[node] = 1;
  }

  // Returns whether the values have settled. Lower ones are bounds all along, upper ones only then.
  bool Iterate(bool is_upper, std::size_t sweeps) {
    for (; sweeps > 0; --sweeps) {
      context_.Poll(size_);
      if (!(is_upper ? RaiseUpperValues() : RaiseLowerValues())) return true;
    }
    return false;
  }

  bool RaiseLowerValues() {
    bool is_moving = false;
    for (const NodeId node : component_) {
      double& value = table_.values[node];
      const double next = table_.StepDown(node);
      is_moving |= next > value * (1 + margin_);
      value = std::max(value, next);
    }
    return is_moving;
  }

  // A value that must rise overshoots, so that there comes a sweep in which none must.
  bool RaiseUpperValues() {
    bool has_raised = false;
    for (const NodeId node : component_) {
      if (table_.StepUp(node) <= table_.values[node]) continue;
      table_.values[node] = table_.StepUp(node, margin_);
      has_raised = true;
    }
    return has_raised;
  }

  // Puts better values in the table, or leaves it as it is. Upper ones have yet to settle.
  bool Guess(bool is_upper, std::int64_t budget) {
    const std::vector<double> before = Read();
    // The downward drift comes first in any case: under it, no policy is a trap.
    for (const double drift : {margin_, 16 * margin_}) {
      if (!policies_.Solve(component_, -drift, budget)) break;
      if (is_upper ? GuessUpperValues(2 * drift, budget) : ConfirmLowerValues()) return true;
    }
    Write(before);
    return false;
  }

  bool GuessUpperValues(double drift, std::int64_t budget) {
    if (!policies_.Solve(component_, drift, budget)) return false;
    for (const NodeId node : component_)
      table_.values[node] = std::clamp(table_.values[node], ValueTable::kTiny, 1.0);
    return true;
  }

  bool ConfirmLowerValues() {
    // Lowering all alike keeps a value from resting on those that are too small to count.
    constexpr double kShift = ValueTable::kTiny * 0x1p40;
    for (const NodeId node : component_) {
      double& value = table_.values[node];
      value = value > kShift + ValueTable::kTiny ? value - kShift : 0;
    }
    return std::ranges::all_of(
        component_, [&](NodeId node) { return table_.StepDown(node) >= table_.values[node]; });
  }

  const Game& game_;
  bool is_upper_;
  const ValueEffort& effort_;
  Context& context_;
  Reservation memory_;
  Certainties certain_;
  ValueTable table_;
  PolicyIteration policies_;
  std::vector<NodeId> rank_;  // By node, once there is a cycle.

  // Of the component at hand.
  std::span<const NodeId> component_;
  std::size_t size_ = 0;
  bool is_chain_ = false;
  bool has_underflowed_ = false;  // In the elimination of a chain.
  double margin_ = 0;
};

}  // namespace

std::vector<double> LowerValues(const Game& game, Aims aims, Context& context,
                                const ValueEffort& effort) {
  return ValueBounder(game, aims, /*is_upper=*/false, effort, context).Run();
}

std::vector<double> UpperValues(const Game& game, Aims aims, Context& context,
                                const ValueEffort& effort) {
  return ValueBounder(game, aims, /*is_upper=*/true, effort, context).Run();
}

}  // namespace epsim::internal::reach
