#include <gtest/gtest.h>

#include "core/flow/closed_form.h"
#include "core/flow/flow_solver.h"
#include "tests/oracle/samples.h"

namespace epsim::internal {
namespace {

using test::Dice;

// Two choices, whose targets are their positions, and the arcs between them.
struct Bipartite {
  Bipartite(Dice& dice, std::size_t sources, std::size_t sinks) : arcs(sources * sinks) {
    for (const std::size_t size : {sources, sinks}) {
      for (const StateId i : Ids(size)) graph.AddEntry({i, table.InternUnits(1 + dice.Below(20))});
      graph.CloseChoice({0});
    }
    for (std::uint8_t& arc : arcs) arc = dice.OneIn(3) ? 0 : 1;
  }
  bool operator()(std::uint32_t i, std::uint32_t j) const {
    return arcs[i * graph.entries(1).size() + j] != 0;
  }

  // The least cut, over every set of sources.
  std::int64_t LeastCut() const {
    const MassTable& masses = table;
    std::int64_t least = INT64_MAX;
    for (std::uint32_t set = 0; set >> graph.entries(0).size() == 0; ++set) {
      std::int64_t cut = 0;
      const auto is_in = [&](Entry from) { return (set >> from.target & 1U) != 0; };
      for (const Entry from : graph.entries(0)) cut += is_in(from) ? 0 : masses[from.value];
      for (const Entry to : graph.entries(1)) {
        const auto feeds = [&](Entry from) {
          return is_in(from) && (*this)(from.target, to.target);
        };
        cut += std::ranges::any_of(graph.entries(0), feeds) ? masses[to.value] : 0;
      }
      least = std::min(least, cut);
    }
    return least;
  }

  MassTable table = MassTable(10'000);
  Graph graph;
  std::vector<std::uint8_t> arcs;
};

TEST(FlowTest, ClosedFormsAndNetworksFindTheLeastCut) {
  for (const std::uint64_t seed : test::Seeds(400)) {
    Dice dice(seed);
    Bipartite network(dice, seed % 7, seed / 7 % 7);
    for (std::uint8_t& arc : network.arcs) arc = dice.OneIn(3) ? 1 : 0;
    const MassTable& masses = network.table;
    const Entries from = network.graph.entries(0);
    const Entries to = network.graph.entries(1);
    Context context;
    Pulse pulse(context);
    Network<Mass> flow(pulse);
    flow.Reset(from, to, [&](Entry entry) { return masses[entry.value]; });
    flow.Augment(ArcsOf(network, from, to), masses.one());
    ASSERT_EQ(flow.flow(), network.LeastCut()) << seed;
    if (HasClosedForm(from, to)) {
      ASSERT_EQ(ClosedFormFlow(from, to, masses.units(), network), flow.flow()) << seed;
    }
  }
}

TEST(FlowTest, AKeptFlowGivesTheLeastCutHoweverTheArcsChange) {
  Statistics counters;
  for (const std::uint64_t seed : test::Seeds(40)) {
    Dice dice(seed);
    Bipartite network(dice, 8, seed % 5 == 0 ? 70 : 8 + seed % 4);
    Context context;
    FlowCache cache(context);
    FlowSolver flows(network.graph, network.table, {}, context, &cache);
    for (int step = 0; step < 12; ++step) {
      for (std::size_t i = 0; i <= network.arcs.size() / 4; ++i) {
        network.arcs[dice.Below(network.arcs.size())] = dice.OneIn(6) ? 1 : 0;
      }
      const Mass deficit = TotalMass(network.graph.entries(0), network.table) - network.LeastCut();
      const Mass floor = dice.OneIn(3) ? 0 : std::max<Mass>(0, deficit - 2 + dice.Below(5));
      flows.StartPair();
      ASSERT_EQ(std::max(floor, flows.SourceDeficit(0, 1, network, floor).value),
                std::max(floor, deficit))
          << seed;
    }
    flows.Report(counters);
  }
  EXPECT_GT(counters.networks_reused, 4 * counters.networks_built);
}

}  // namespace
}  // namespace epsim::internal
