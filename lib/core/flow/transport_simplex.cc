#include "core/flow/transport_simplex.h"

#include <algorithm>

#include "model/graph.h"

namespace epsim::internal {

template <class Amount, class Price>
std::size_t TransportSimplex<Amount, Price>::CellOf(std::uint32_t node) const {
  const auto [source, sink] = std::minmax(node, nodes_[node].parent);
  return std::size_t{source} * sinks_ + (sink - sources_);
}

// Each source in turn ships to its cheapest open sinks. Every shipment closes one of its two ends,
// which takes the other as its parent.
template <class Amount, class Price>
void TransportSimplex<Amount, Price>::StartGreedily() {
  std::vector<std::uint32_t>& open = order_;
  open.assign(Ids(sinks_).begin(), Ids(sinks_).end());
  for (std::uint32_t source = 0; source < sources_;) {
    const Price* const row = &costs_[std::size_t{source} * sinks_];
    const auto cheapest =
        std::ranges::min_element(open, {}, [&](std::uint32_t j) { return row[j]; });
    Node& from = nodes_[source];
    Node& to = nodes_[sources_ + *cheapest];
    if (open.size() > 1 && (to.flow <= from.flow || source + 1 == sources_)) {
      from.flow = from.flow - to.flow;
      to.parent = source;
      open.erase(cheapest);
    } else {
      to.flow = to.flow - from.flow;
      from.parent = sources_ + *cheapest;
      ++source;
    }
  }
  nodes_[sources_ + open[0]].parent = sources_ + open[0];
}

// Finds the depths and the potentials.
template <class Amount, class Price>
void TransportSimplex<Amount, Price>::Measure() {
  for (Node& node : nodes_) node.depth = kNone;
  order_.clear();
  for (const std::uint32_t start : Ids(nodes_.size())) {
    const std::size_t first = order_.size();
    for (std::uint32_t id = start; nodes_[id].depth == kNone; id = nodes_[id].parent) {
      nodes_[id].depth = 0;
      order_.push_back(id);
    }
    const std::span<std::uint32_t> path = std::span(order_).subspan(first);
    std::ranges::reverse(path);
    for (const std::uint32_t id : path) {
      Node& node = nodes_[id];
      const bool is_root = node.parent == id;
      node.depth = is_root ? 0 : nodes_[node.parent].depth + 1;
      node.potential = is_root ? 0 : costs_[CellOf(id)] - nodes_[node.parent].potential;
    }
  }
}

// What a node's children do not take of its amount goes to its parent.
template <class Amount, class Price>
void TransportSimplex<Amount, Price>::FindFlows() {
  for (std::size_t i = order_.size(); i-- > 1;) {
    const Node& node = nodes_[order_[i]];
    nodes_[node.parent].flow = nodes_[node.parent].flow - node.flow;
  }
}

// The arc that saves most in the next row that has any; or else the very first that saves.
template <class Amount, class Price>
auto TransportSimplex<Amount, Price>::Entering(bool takes_first) -> std::optional<Ends> {
  if (takes_first) next_row_ = 0;
  for (std::uint32_t rows = 0; rows < sources_; ++rows) {
    const std::uint32_t source = next_row_;
    next_row_ = source + 1 == sources_ ? 0 : source + 1;
    const Price* const row = &costs_[std::size_t{source} * sinks_];
    Price least = nodes_[source].potential;
    std::uint32_t best = kNone;
    for (std::uint32_t j = 0; j < sinks_ && (!takes_first || best == kNone); ++j) {
      const Price price = row[j] - nodes_[sources_ + j].potential;
      best = price < least ? j : best;
      least = std::min(least, price);
    }
    if (best != kNone) return Ends(source, sources_ + best);
  }
  return std::nullopt;
}

// Sends what it can around the cycle that the arc closes. Returns whether that was anything.
template <class Amount, class Price>
bool TransportSimplex<Amount, Price>::Pivot(Ends entering) {
  // Up from either end, the arcs that lose flow are those above nodes of that end's kind.
  const auto for_cycle = [&](const auto& visit) {
    for (auto [a, b] = entering; a != b;) {
      const bool above_source = nodes_[a].depth >= nodes_[b].depth;
      std::uint32_t& id = above_source ? a : b;
      visit(id, IsSource(id) == above_source);
      id = nodes_[id].parent;
    }
  };
  std::uint32_t leaving = kNone;
  for_cycle([&](std::uint32_t id, bool loses) {
    if (!loses) return;
    if (leaving == kNone || nodes_[id].flow < nodes_[leaving].flow ||
        (nodes_[id].flow == nodes_[leaving].flow && CellOf(id) < CellOf(leaving))) {
      leaving = id;
    }
  });
  const Amount sent = nodes_[leaving].flow;
  for_cycle([&](std::uint32_t id, bool loses) {
    nodes_[id].flow = loses ? nodes_[id].flow - sent : nodes_[id].flow + sent;
  });

  // The part that the leaving arc cuts off now hangs from the entering one.
  std::uint32_t id = IsSource(leaving) ? entering.first : entering.second;
  std::uint32_t parent = IsSource(leaving) ? entering.second : entering.first;
  Amount flow = sent;
  do {
    std::swap(flow, nodes_[id].flow);
    const std::uint32_t next = std::exchange(nodes_[id].parent, parent);
    parent = id;
    id = next;
  } while (parent != leaving);
  Measure();
  return sent > 0;
}

template <class Amount, class Price>
auto TransportSimplex<Amount, Price>::Solve(std::span<const Amount> from,
                                            std::span<const Amount> to, std::uint32_t* basis)
    -> std::span<const Arc> {
  sources_ = static_cast<std::uint32_t>(from.size());
  sinks_ = static_cast<std::uint32_t>(to.size());
  next_row_ = 0;
  nodes_.resize(from.size() + to.size());
  const auto load_amounts = [&] {
    for (const std::uint32_t id : Ids(nodes_.size()))
      nodes_[id].flow = IsSource(id) ? from[id] : to[id - sources_];
  };
  if (nodes_.size() > BasisLink::kMostNodes) basis = nullptr;
  if (basis != nullptr && basis[0] != kNoBasis) {
    ++counters_.networks_reused;
    for (const std::uint32_t i : Ids(nodes_.size()))
      nodes_[BasisLink(basis[i]).node].parent = BasisLink(basis[i]).parent;
  } else {
    ++counters_.networks_built;
    load_amounts();
    StartGreedily();
  }
  Measure();
  load_amounts();
  FindFlows();

  // After many pivots in vain it turns to Bland's rule, which cannot cycle.
  for (std::size_t in_vain = 0;
       const std::optional<Ends> arc = Entering(in_vain > nodes_.size());) {
    in_vain = Pivot(*arc) ? 0 : in_vain + 1;
    ++counters_.augmentations;
    pulse_.Beat(nodes_.size());
  }
  plan_.clear();
  for (const std::uint32_t id : Ids(nodes_.size())) {
    const Node& node = nodes_[id];
    if (basis != nullptr) basis[id] = BasisLink::Of(order_[id], nodes_[order_[id]].parent);
    if (node.parent == id || node.flow == 0) continue;
    plan_.push_back({std::min(id, node.parent), std::max(id, node.parent) - sources_, node.flow});
  }
  return plan_;
}

template class TransportSimplex<Mass, Cost>;
template class TransportSimplex<Rational, Cost>;
template class TransportSimplex<Rational, Rational>;

}  // namespace epsim::internal
