#include <gtest/gtest.h>

#include "flow/closed_form.h"
#include "flow/network_cache.h"
#include "tests/oracle/samples.h"

namespace epsim::internal {
namespace {

using test::Dice;

// Two choices, whose targets are their positions, and the arcs between them.
struct Bipartite {
  Bipartite(Dice& dice, std::size_t sources, std::size_t sinks) : arcs(sources * sinks) {
    for (const std::size_t size : {sources, sinks}) {
      for (const StateId i : Ids(size)) graph.AddEntry({i, table.Intern(1 + dice.Below(20))});
      graph.CloseChoice(0);
    }
    for (std::uint8_t& arc : arcs) arc = dice.OneIn(3) ? 0 : 1;
  }
  bool operator()(std::uint32_t i, std::uint32_t j) const {
    return arcs[i * graph.entries(1).size() + j] != 0;
  }

  // The least cut, over every set of sources.
  std::int64_t LeastCut() const {
    const Masses<std::int64_t> masses(table);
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
    const Masses<std::int64_t> masses(network.table);
    const Entries from = network.graph.entries(0);
    const Entries to = network.graph.entries(1);
    Network<std::int64_t> flow;
    PathScratch scratch;
    flow.Reset(from, to, masses);
    flow.Augment(network, masses.one(), scratch);
    ASSERT_EQ(flow.flow(), network.LeastCut()) << seed;
    if (HasClosedForm(from, to)) {
      ASSERT_EQ(ClosedFormFlow(from, to, masses, network), flow.flow()) << seed;
    }
  }
}

TEST(FlowTest, AReusedNetworkAgreesWithANewOneAfterAnyRemovalsAndUndos) {
  for (const std::uint64_t seed : test::Seeds(60)) {
    Dice dice(seed);
    Bipartite network(dice, 3 + seed % 9, seed % 5 == 0 ? 70 : 3 + seed % 8);
    const Masses<std::int64_t> masses(network.table);
    Context context;
    NetworkCache<std::int64_t> cache(network.graph, context);
    std::vector<std::vector<std::uint8_t>> marks;
    PathScratch scratch;
    for (int step = 0; step < 60; ++step) {
      if (dice.OneIn(5)) {
        cache.SetMark();
        marks.push_back(network.arcs);
      } else if (dice.OneIn(4) && !marks.empty()) {
        if (dice.OneIn(3)) {
          cache.Commit();
        } else {
          cache.Undo();
          network.arcs = marks.back();
        }
        marks.pop_back();
      }
      for (std::size_t i = 0; i <= network.arcs.size() / 12; ++i)
        network.arcs[dice.Below(network.arcs.size())] = 0;

      Network<std::int64_t> fresh;
      fresh.Reset(network.graph.entries(0), network.graph.entries(1), masses);
      fresh.Augment(network, masses.one(), scratch);
      auto& stored = *cache.Get(0, 1);
      const std::int64_t goal = dice.OneIn(3) ? masses.one() : fresh.flow() - 2 + dice.Below(5);
      Network<std::int64_t> reused;
      reused.Reset(network.graph.entries(0), network.graph.entries(1), masses);
      reused.Resume(stored.flow, network);
      reused.Augment(network, goal, scratch, dice.OneIn(2));
      cache.Update(stored, reused.Kept());
      ASSERT_EQ(std::min(reused.flow(), goal), std::min(fresh.flow(), goal)) << seed;
    }
  }
}

}  // namespace
}  // namespace epsim::internal
