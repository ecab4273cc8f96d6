// Evidence for the pairs that refinement has answered.
#include <gtest/gtest.h>

#include <set>

#include "core/step/rules.h"
#include "epsim/generate.h"
#include "proof/certificate/certificate_data.h"
#include "proof/evidence/pair_set.h"
#include "tests/oracle/samples.h"

namespace epsim::test {
namespace {

oracle::Automaton SampleForHandOver(std::uint64_t seed) {
  if (seed % 12 == 0) return WideSample(seed);
  if (seed % 4 == 1) return NearTieSample(seed);
  return seed % 4 == 2 ? ChainSample(seed) : Sample(seed, {.states = 10, .most_targets = 4});
}

void ExpectFormulaSeparates(const Model& model, const Explanation& why, StateId s, StateId t) {
  if (!why.holds_in_first) std::swap(s, t);
  EXPECT_TRUE(Evaluate(model, why.formula).holds[s]);
  EXPECT_FALSE(Evaluate(model, why.formula, {.epsilon = why.epsilon}).holds[t]);
}

TEST(HandOverEvidenceTest, ProvesTheDistanceOfTheOracle) {
  std::uint64_t hand_overs = 0;
  for (const std::uint64_t seed : Seeds(24)) {
    SCOPED_TRACE(seed);
    const oracle::Automaton automaton = SampleForHandOver(seed);
    const Model model = ModelOf(automaton);
    Dice dice(seed);
    for (const Relation relation : kWithDistance) {
      const oracle::Table distances = Distances(automaton, KindOf(relation));
      Solver solver(model, {.tuning = {.envelope = dice.OneIn(2), .search = false}});
      for (int round = 0; round < 6; ++round) {
        const StateId s = dice.Below(automaton.size());
        const StateId t = dice.Below(automaton.size());
        const Certificate certificate = solver.CertifyDistance(About(s, t, relation));
        ASSERT_EQ(certificate.claim().value, ValueOf(automaton, distances[s][t]));
        ASSERT_EQ(Verify(certificate, model).reason, "");
        if (const auto why = solver.ExplainDistance(About(s, t, relation))) {
          ExpectFormulaSeparates(model, *why, s, t);
        }
      }
      hand_overs += solver.statistics().hand_overs;
    }
  }
  EXPECT_GT(hand_overs, 100);
}

TEST(HandOverEvidenceTest, TakesASmallPartOfAllPairs) {
  constexpr std::uint32_t kStates = 300;
  const auto chain = [](std::uint64_t seed) {
    return GenerateRandom(
        {.seed = seed, .states = kStates, .actions = 1, .choices = 1, .support = 4});
  };
  const Model left = chain(1);
  const Model right = chain(2);
  Solver solver(left, right, {.tuning = {.search = false}});
  const Certificate certificate = solver.CertifyDistance({Relation::kSimulation});
  EXPECT_EQ(Verify(certificate, left, right).reason, "");
  const internal::CertificateData& data = internal::CertificateAccess::Data(certificate);
  EXPECT_LT(data.pairs.size(), kStates * kStates / 8);
  EXPECT_LT(data.proof.size(), 8 * kStates);
}

TEST(PairSetTest, AgreesWithAnOrderedSet) {
  constexpr StateId kStates = 2000;
  for (const Relation relation : {Relation::kBisimulation, Relation::kSimulation}) {
    const auto kind = internal::TestKindOf({relation}, internal::MassTable());
    internal::PairSet set(kStates, kind);
    std::set<internal::Pair> truth;
    Dice dice(1);
    for (int round = 0; round < 10'000; ++round) {
      const internal::Pair pair = {dice.Below(20), dice.Below(kStates)};
      ASSERT_EQ(set.Contains(pair), truth.contains(kind.Canonical(pair)));
      ASSERT_EQ(set.Insert(pair), truth.insert(kind.Canonical(pair)).second);
    }
  }
}

}  // namespace
}  // namespace epsim::test
