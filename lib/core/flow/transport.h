// The cheapest way to ship supplies to capacities: closed forms where one side has at most two
// places, and else the simplex method on a spanning tree.
//
// It ships as much as the smaller side holds. `Amount` is Mass, or Rational for an exact plan.
#ifndef EPSIM_CORE_FLOW_TRANSPORT_H_
#define EPSIM_CORE_FLOW_TRANSPORT_H_

#include <algorithm>
#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "base/pulse.h"
#include "core/flow/transport_simplex.h"

namespace epsim::internal {

template <class Amount>
struct TransportSide {
  std::span<const Amount> amounts;
  Amount total;
};

// One serves one thread.
template <class Amount, class Price = Cost>
class Transport {
 public:
  using Side = TransportSide<Amount>;

  Transport(bool use_closed_forms, Pulse& pulse, Statistics& counters)
      : use_closed_forms_(use_closed_forms), counters_(counters), simplex_(pulse, counters) {}

  static std::size_t BasisSize(std::size_t sources, std::size_t sinks) {
    return sources + sinks + 1;
  }

  // Calls ship(i, j, amount) for the arcs of a cheapest plan, of which some may carry nothing.
  // cost(i, j) is that of a unit.
  // A Cost times the number of places must fit in 62 bits.
  //
  // `basis` is null, or has BasisSize entries in which the plan is kept for the same two sides
  // under other costs. Its first entry is kNoBasis until then.
  template <class CostOf, class Ship>
  void Solve(const Side& from, const Side& to, const CostOf& cost, std::uint32_t* basis,
             const Ship& ship) {
    const std::size_t n = from.amounts.size();
    const std::size_t m = to.amounts.size();
    if (n == 0 || m == 0) return;
    if (from.total == to.total) return SolveBalanced(from.amounts, to.amounts, cost, basis, ship);
    // One more place makes up the difference, at a cost that is the same from everywhere.
    const bool has_surplus = from.total > to.total;
    const std::span<const Amount> lesser = has_surplus ? to.amounts : from.amounts;
    padded_.assign(lesser.begin(), lesser.end());
    padded_.push_back(has_surplus ? from.total - to.total : to.total - from.total);
    SolveBalanced(
        has_surplus ? from.amounts : padded_, has_surplus ? padded_ : to.amounts,
        [&](std::size_t i, std::size_t j) { return i < n && j < m ? cost(i, j) : Price{0}; }, basis,
        [&](std::size_t i, std::size_t j, const Amount& amount) {
          if (i < n && j < m) ship(i, j, amount);
        });
  }

 private:
  using Amounts = std::span<const Amount>;
  static constexpr std::size_t kFewPlaces = 32;

  template <class CostOf, class Ship>
  void SolveBalanced(Amounts from, Amounts to, const CostOf& cost, std::uint32_t* basis,
                     const Ship& ship) {
    const std::size_t n = from.size();
    const std::size_t m = to.size();
    if (!use_closed_forms_ || std::min(n, m) > 2) return BySimplex(from, to, cost, basis, ship);
    ++counters_.closed_forms;
    if (n == 1 || m == 1) {
      for (std::size_t i = 0; i < std::max(n, m); ++i) {
        n == 1 ? ship(0, i, to[i]) : ship(i, 0, from[i]);
      }
    } else if (n == 2 && m == 2) {
      // The first source fills the sink that it is better placed for, and then the other.
      const std::size_t j = cost(0, 0) - cost(1, 0) <= cost(0, 1) - cost(1, 1) ? 0 : 1;
      const Amount most = std::min(from[0], to[j]);
      ship(0, j, most);
      most == from[0] ? ship(1, j, to[j] - most) : ship(0, 1 - j, from[0] - most);
      ship(1, 1 - j, to[1 - j] - (from[0] - most));
    } else if (n == 2) {
      FromTwo(from[0], to, cost, ship);
    } else {
      FromTwo(
          to[0], from, [&](std::size_t j, std::size_t i) { return cost(i, j); },
          [&](std::size_t j, std::size_t i, const Amount& amount) { ship(i, j, amount); });
    }
  }

  template <class CostOf, class Ship>
  void BySimplex(Amounts from, Amounts to, const CostOf& cost, std::uint32_t* basis,
                 const Ship& ship) {
    std::vector<Price>& costs = simplex_.costs();
    costs.resize(from.size() * to.size());
    for (std::size_t i = 0; i < from.size(); ++i) {
      for (std::size_t j = 0; j < to.size(); ++j) costs[i * to.size() + j] = cost(i, j);
    }
    if (basis != nullptr && basis[0] != kNoBasis && from.size() + to.size() <= kFewPlaces &&
        ShipIfStillBest(from, to, basis, ship))
      return;
    for (const auto& arc : simplex_.Solve(from, to, basis)) ship(arc.source, arc.sink, arc.amount);
  }

  template <class Ship>
  bool ShipIfStillBest(Amounts from, Amounts to, const std::uint32_t* basis, const Ship& ship) {
    const std::size_t n = from.size();
    const std::size_t m = to.size();
    const Price* const costs = simplex_.costs().data();
    std::array<Price, kFewPlaces> potentials;
    potentials[BasisLink(basis[0]).node] = 0;
    for (std::size_t k = 1; k < n + m; ++k) {
      const auto [node, parent] = BasisLink(basis[k]);
      const std::size_t source = node < parent ? node : parent;
      potentials[node] = costs[source * m + (node + parent - source - n)] - potentials[parent];
    }
    bool can_save = false;
    for (std::size_t i = 0; i < n; ++i) {
      for (std::size_t j = 0; j < m; ++j)
        can_save |= costs[i * m + j] - potentials[n + j] < potentials[i];
    }
    if (can_save) return false;
    ++counters_.networks_reused;
    std::array<Amount, kFewPlaces> left;
    for (std::size_t k = 0; k < n + m; ++k) left[k] = k < n ? from[k] : to[k - n];
    for (std::size_t k = n + m; --k > 0;) {
      const auto [node, parent] = BasisLink(basis[k]);
      const std::size_t source = node < parent ? node : parent;
      left[parent] = left[parent] - left[node];
      ship(source, node + parent - source - n, left[node]);
    }
    return true;
  }

  // The first source fills the sinks in the order of its advantage, and the second the rest.
  template <class CostOf, class Ship>
  void FromTwo(Amount first, Amounts to, const CostOf& cost, const Ship& ship) {
    order_.clear();
    for (std::size_t j = 0; j < to.size(); ++j) order_.emplace_back(cost(0, j) - cost(1, j), j);
    std::ranges::sort(order_);
    for (const auto& [advantage, j] : order_) {
      const Amount taken = std::min(first, to[j]);
      if (taken > 0) ship(0, j, taken);
      if (taken < to[j]) ship(1, j, to[j] - taken);
      first = first - taken;
    }
  }

  bool use_closed_forms_;
  Statistics& counters_;
  TransportSimplex<Amount, Price> simplex_;
  std::vector<Amount> padded_;
  std::vector<std::pair<Price, std::size_t>> order_;
};

}  // namespace epsim::internal

#endif  // EPSIM_CORE_FLOW_TRANSPORT_H_
