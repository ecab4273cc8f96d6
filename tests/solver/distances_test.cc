// Solver::Distances, for a list of pairs.
#include <gtest/gtest.h>

#include "tests/oracle/observed.h"

namespace epsim::test {
namespace {

// Short lists and long ones, with repeats, and with pairs within one model.
std::vector<StatePair> SampleList(Dice& dice) {
  const auto any = [&] { return dice.OneIn(2) ? Left(dice.Below(5)) : Right(dice.Below(4)); };
  std::vector<StatePair> pairs(dice.OneIn(2) ? dice.Below(4) : 60);
  for (StatePair& pair : pairs) pair = StatePair{any(), any()};
  return pairs;
}

void ExpectEncloses(const Bounds& bounds, const Rational& truth, const Rational& width) {
  EXPECT_LE(bounds.lower, truth);
  EXPECT_GE(bounds.upper, truth);
  EXPECT_LE(bounds.upper - bounds.lower, width);
}

TEST(ListOfDistancesTest, EachValueIsThatOfTheOracle) {
  const std::vector<std::pair<Algorithm, Rational>> widths = {
      {Algorithm::kAuto, 0},  {Algorithm::kLocal, 0},       {Algorithm::kSweep, 0},
      {Algorithm::kExact, 0}, {Algorithm::kSteps, {1, 16}}, {Algorithm::kBisection, {1, 1000}}};
  for (const std::uint64_t seed : Seeds(30)) {
    SCOPED_TRACE(seed);
    Dice dice(seed);
    const TwoModels models = SampleTwoModels(seed);
    const Observation observation = SampleObservation(dice);
    const Relation relation = kWithDistance[dice.Below(3)];
    const oracle::Automaton automaton = models.Observed(observation);
    const oracle::Table truth = Distances(automaton, KindOf(relation));
    for (const auto& [algorithm, width] : widths) {
      Solver solver(models.sides[0].Build(), models.sides[1].Build(), {observation});
      const std::vector<StatePair> pairs = SampleList(dice);
      const std::vector<Bounds> all =
          solver.Distances(pairs, {relation}, {algorithm, 16, {1, 1000}});
      ASSERT_EQ(all.size(), pairs.size());
      for (std::size_t i = 0; i < pairs.size(); ++i) {
        const auto [s, t] = models.PairOf(pairs[i]);
        ExpectEncloses(all[i], ValueOf(automaton, truth[s][t]), width);
      }
    }
  }
}

TEST(ListOfDistancesTest, AnUnknownStateIsRefused) {
  Solver solver(Parsed("s a -> s"), Parsed("s a -> s"));
  const std::vector<StatePair> pairs = {{Left(0), Right(0)}, {Left(0), Right(1)}};
  EXPECT_EQ(FaultOf([&] { solver.Distances(pairs); }), ErrorKind::kInvalidArgument);
}

}  // namespace
}  // namespace epsim::test
