// The simplex method for a transport problem whose two sides hold the same.
//
// A basis is a spanning tree on the sources and then the sinks. The sides determine its flows, so
// it stays feasible when the costs change, and is mostly still the best. It is kept as a list of
// nodes with their parents, parents first, from which potentials and flows follow without a branch.
#ifndef EPSIM_CORE_FLOW_TRANSPORT_SIMPLEX_H_
#define EPSIM_CORE_FLOW_TRANSPORT_SIMPLEX_H_

#include <cstdint>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include "base/pulse.h"

namespace epsim::internal {

using Cost = std::int64_t;
inline constexpr std::uint32_t kNoBasis = UINT32_MAX;

// One entry of a kept basis.
struct BasisLink {
  static constexpr std::size_t kMostNodes = UINT16_MAX;

  static std::uint32_t Of(std::uint32_t node, std::uint32_t parent) { return node << 16U | parent; }
  explicit BasisLink(std::uint32_t entry) : node(entry >> 16U), parent(entry & UINT16_MAX) {}

  std::uint32_t node;
  std::uint32_t parent;
};

// It exists for masses with Costs, and for fractions with Costs or with fractions.
template <class Amount, class Price>
class TransportSimplex {
 public:
  struct Arc {
    std::uint32_t source;
    std::uint32_t sink;
    Amount amount;
  };

  TransportSimplex(Pulse& pulse, Statistics& counters) : pulse_(pulse), counters_(counters) {}

  std::vector<Price>& costs() { return costs_; }  // Row by row, to be filled before Solve.

  // See Transport::Solve. The plan holds until the next call.
  std::span<const Arc> Solve(std::span<const Amount> from, std::span<const Amount> to,
                             std::uint32_t* basis);

 private:
  struct Node {
    std::uint32_t parent;  // The root is its own.
    std::uint32_t depth;
    Price potential;  // Those of an arc's ends add up to its cost, if it is in the tree.
    Amount flow;      // On the arc to its parent.
  };
  using Ends = std::pair<std::uint32_t, std::uint32_t>;  // A source, and a sink's node.

  bool IsSource(std::uint32_t node) const { return node < sources_; }
  std::size_t CellOf(std::uint32_t node) const;  // Of the arc to its parent.
  void StartGreedily();
  void Measure();
  void FindFlows();
  std::optional<Ends> Entering(bool takes_first);
  bool Pivot(Ends entering);

  Pulse& pulse_;
  Statistics& counters_;
  std::uint32_t sources_ = 0;
  std::uint32_t sinks_ = 0;
  std::uint32_t next_row_ = 0;
  std::vector<Price> costs_;
  std::vector<Node> nodes_;
  std::vector<std::uint32_t> order_;  // Parents first.
  std::vector<Arc> plan_;
};

}  // namespace epsim::internal

#endif  // EPSIM_CORE_FLOW_TRANSPORT_SIMPLEX_H_
