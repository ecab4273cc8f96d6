// Chains with many distances, and many pairs at each of them.
#include <gtest/gtest.h>

#include "tests/oracle/samples.h"

namespace epsim::test {
namespace {

// Each state has counted its own number of visits, so masses are rounded and deficits often tie.
oracle::Automaton CountedChain(std::uint64_t seed) {
  constexpr std::array kVisits = {11, 13, 17, 19, 23, 29, 31, 37, 41, 43, 47, 53, 59, 61, 67, 71};
  Dice dice(seed);
  oracle::Automaton chain = {1, std::vector<oracle::Node>(kVisits.size())};
  for (const int visits : kVisits) chain.one *= visits;
  for (std::size_t s = 0; s < chain.size(); ++s) {
    if (dice.OneIn(4)) chain.states[s].labels.insert("goal");
    std::vector<std::size_t> targets(2 + seed % 5);
    for (std::size_t& target : targets) target = dice.Below(chain.size());
    oracle::Step& step = chain.states[s].steps.emplace_back(oracle::Step{"a", {}});
    for (int seen = dice.OneIn(4) ? 1 : 0; seen < kVisits[s]; ++seen)
      step.masses[targets[dice.Below(targets.size())]] += chain.one / kVisits[s];
  }
  return chain;
}

Statistics ExpectSweepAgrees(const oracle::Automaton& chain, Relation relation) {
  const oracle::Table truth = Distances(chain, KindOf(relation));
  Solver solver(ModelOf(chain));
  const DistanceTable table = solver.AllDistances(1, {relation});
  int wrong = 0;
  for (const auto& [s, t] : AllPairs(chain.size()))
    wrong += table.At(Left(s), Left(t)) == ValueOf(chain, truth[s][t]) ? 0 : 1;
  EXPECT_EQ(wrong, 0);
  return solver.statistics();
}

TEST(SweepTest, AgreesWithTheOracleOnCountedChains) {
  std::uint64_t mirrored = 0;
  for (const std::uint64_t seed : Seeds(10)) {
    SCOPED_TRACE(seed);
    mirrored += ExpectSweepAgrees(CountedChain(seed), Relation::kBisimulation).mirrored_pairs;
    EXPECT_EQ(ExpectSweepAgrees(CountedChain(seed), Relation::kSimulation).mirrored_pairs, 0);
  }
  EXPECT_GT(mirrored, 0);
}

TEST(SweepTest, TellsApartDeficitsThatAreAsCloseAsTheirDenominatorsAllow) {
  for (const int bits : {20, 25, 27, 29}) {
    SCOPED_TRACE(bits);
    const oracle::Int p = (oracle::Int(1) << bits) + 1;
    oracle::Automaton chain = {p * (p + 2) * (p + 4), {{{"heads"}, {}}, {{"tails"}, {}}}};
    for (const oracle::Int& heads :
         {oracle::Int(p * (p + 2)), oracle::Int(p * (p + 4)), oracle::Int((p + 2) * (p + 4))}) {
      chain.states.push_back({{}, {{"a", {{0, heads}, {1, chain.one - heads}}}}});
    }
    chain.states.push_back({{}, {{"a", {{1, chain.one}}}}});
    ExpectSweepAgrees(chain, Relation::kBisimulation);
  }
}

// Too large for the oracle: rows of several words, and passes that threads share.
TEST(SweepTest, MirroringChangesNoDistance) {
  const Model model =
      GenerateRandom({.states = 400, .actions = 1, .choices = 1, .support = 4, .denominator = 100});
  oracle::Automaton chain = {100, {}};
  Append(chain, model);
  for (std::size_t s = 0; s < chain.size(); s += 5) chain.states[s].labels.insert("goal");
  const auto histogram = [&](bool mirror) {
    Solver solver(ModelOf(chain), {.tuning = {.mirror = mirror}});
    const DistanceTable table = solver.AllDistances(1, {}, {}, {.threads = 3});
    EXPECT_EQ(solver.statistics().mirrored_pairs > 0, mirror);
    return table.Histogram();
  };
  EXPECT_EQ(histogram(true), histogram(false));
}

}  // namespace
}  // namespace epsim::test
