#include "reach/elimination.h"

#include <algorithm>
#include <functional>
#include <queue>

namespace epsim::internal::reach {
namespace {

class Eliminator {
 public:
  Eliminator(std::vector<Equation> equations, Context& context)
      : context_(context),
        memory_(context),
        rows_(std::move(equations)),
        sources_(rows_.size()),
        source_count_(rows_.size()),
        place_(rows_.size(), kNone),
        is_gone_(rows_.size()) {
    for (const NodeId node : Ids(rows_.size()))
      AddEdges(node, std::exchange(rows_[node].edges, {}), 1);
  }

  std::optional<std::vector<double>> Run(std::int64_t& budget) {
    // The node that can add the fewest edges goes first. A cost is renewed when it comes up.
    using Candidate = std::pair<std::size_t, NodeId>;
    std::priority_queue<Candidate, std::vector<Candidate>, std::greater<>> queue;
    for (const NodeId node : Ids(rows_.size())) queue.emplace(CostOf(node), node);
    std::vector<NodeId> order;
    while (!queue.empty()) {
      const auto [cost, node] = queue.top();
      queue.pop();
      if (CostOf(node) > cost) {
        queue.emplace(CostOf(node), node);
        continue;
      }
      if (!Eliminate(node)) return std::nullopt;
      order.push_back(node);
      context_.Poll(work_);
      budget -= static_cast<std::int64_t>(std::exchange(work_, 0));
      const std::size_t bytes = edge_count_ * kBytesPerEdge;
      if (budget < 0 || !context_.CanSpare(bytes - memory_.bytes())) return std::nullopt;
      memory_.Resize(bytes);
    }
    std::vector<double> values(rows_.size());
    for (; !order.empty(); order.pop_back()) {
      const Equation& row = rows_[order.back()];
      double value = row.gain;
      for (const auto [target, probability] : row.edges) value += probability * values[target];
      values[order.back()] = value;
    }
    return values;
  }

 private:
  static constexpr std::size_t kBytesPerEdge = 2 * (sizeof(Game::Edge) + sizeof(NodeId));

  std::size_t CostOf(NodeId node) const { return source_count_[node] * rows_[node].edges.size(); }

  // Loops are left out: they are on both sides of the equation.
  void AddEdges(NodeId node, std::span<const Game::Edge> added, double factor) {
    std::vector<Game::Edge>& edges = rows_[node].edges;
    for (const std::uint32_t i : Ids(edges.size())) place_[edges[i].target] = i;
    for (const auto [target, probability] : added) {
      if (target == node) continue;
      if (place_[target] == kNone) {
        place_[target] = static_cast<std::uint32_t>(edges.size());
        edges.push_back({target, 0});
        sources_[target].push_back(node);
        ++source_count_[target];
        ++edge_count_;
      }
      edges[place_[target]].probability += factor * probability;
    }
    for (const Game::Edge edge : edges) place_[edge.target] = kNone;
    work_ += edges.size() + added.size() + 1;
  }

  bool Eliminate(NodeId node) {
    Equation& row = rows_[node];
    double total = row.loss;
    for (const Game::Edge edge : row.edges) total += edge.probability;
    if (!(total > 0)) return false;
    row.gain /= total;
    row.loss /= total;
    for (Game::Edge& edge : row.edges) {
      edge.probability /= total;
      --source_count_[edge.target];
    }
    is_gone_[node] = true;
    for (const NodeId source : std::exchange(sources_[node], {})) {
      if (is_gone_[source]) continue;
      Equation& into = rows_[source];
      const auto edge = std::ranges::find(into.edges, node, &Game::Edge::target);
      const double factor = edge->probability;
      *edge = into.edges.back();
      into.edges.pop_back();
      into.gain += factor * row.gain;
      into.loss += factor * row.loss;
      AddEdges(source, row.edges, factor);
    }
    return true;
  }

  Context& context_;
  Reservation memory_;
  std::vector<Equation> rows_;
  std::vector<std::vector<NodeId>> sources_;  // With those that are gone.
  std::vector<std::size_t> source_count_;     // Without them.
  std::vector<std::uint32_t> place_;          // By target, within AddEdges.
  std::vector<bool> is_gone_;
  std::size_t edge_count_ = 0;
  std::size_t work_ = 0;
};

}  // namespace

std::optional<std::vector<double>> SolveByElimination(std::vector<Equation> equations,
                                                      std::int64_t& budget, Context& context) {
  return Eliminator(std::move(equations), context).Run(budget);
}

}  // namespace epsim::internal::reach
