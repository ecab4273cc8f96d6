// The checker's own view of two models under an Observation, against the oracle's.
#include <gmock/gmock.h>

#include "proof/certificate/certificate_data.h"
#include "tests/oracle/observed.h"

namespace epsim::test {
namespace {

// The same proof, for a claim with another observation.
Certificate Reobserved(const Certificate& certificate, const Observation& observation) {
  internal::CertificateData data = internal::CertificateAccess::Data(certificate);
  data.claim.observation = observation;
  return internal::CertificateAccess::Wrap(std::move(data));
}

Observation WithOnePartOf(Observation observation, const Observation& other, int part) {
  if (part == 0) observation.labels = other.labels;
  if (part == 1) observation.rewards = other.rewards;
  if (part == 2) observation.rename = other.rename;
  if (part == 3) observation.ignore_actions = !observation.ignore_actions;
  if (part == 4) observation.missing = other.missing;
  return observation;
}

TEST(CheckerViewTest, AProofIsValidForItsObservationAndForNoneThatMakesItFalse) {
  std::array<int, 5> false_claims = {};
  for (const std::uint64_t seed : Seeds(200)) {
    SCOPED_TRACE(seed);
    Dice dice(seed);
    const TwoModels models = SampleTwoModels(seed);
    const Model left = models.sides[0].Build();
    const Model right = models.sides[1].Build();
    const Observation observation = SampleObservation(dice);
    Question question = {kWithDistance[dice.Below(3)]};
    if (dice.OneIn(3)) question.states = StatePair{Right(dice.Below(4)), Left(dice.Below(4))};
    const auto true_distance = [&](const Observation& observed) {
      const oracle::Automaton automaton = models.Observed(observed);
      const auto [s, t] = models.PairOf(question.states);
      return ValueOf(automaton, Distances(automaton, KindOf(question.relation))[s][t]);
    };
    const Certificate certificate = Solver(left, right, {observation}).CertifyDistance(question);
    ASSERT_EQ(certificate.claim().value, true_distance(observation));
    ASSERT_EQ(Verify(certificate, left, right).reason, "");
    for (int part = 0; part < 5; ++part) {
      const Observation other = WithOnePartOf(observation, SampleObservation(dice), part);
      if (true_distance(other) == certificate.claim().value) continue;
      ++false_claims[part];
      ASSERT_FALSE(Verify(Reobserved(certificate, other), left, right).valid) << part;
    }
  }
  EXPECT_THAT(false_claims, testing::Each(testing::Gt(3)));
}

TEST(CheckerViewTest, AnUnknownOrAmbiguousNameMakesAClaimInvalid) {
  const auto reason = [](const std::string& more, const Observation& observation) {
    const Model model = Parsed("init s\ns a -> s [cost = 1]\n" + more);
    return Verify(Reobserved(Solver(model, model).Certify(0), observation), model, model).reason;
  };
  const Observation cost = {.rewards = {"cost"}};
  EXPECT_EQ(reason("", cost), "");
  EXPECT_EQ(reason("", {.labels = {{"goal"}}}), "there is no label 'goal'");
  EXPECT_EQ(reason("", {.rewards = {"time"}}), "there is no reward structure 'time'");
  const auto is_ambiguous = testing::HasSubstr("reads like a value of the reward 'cost'");
  EXPECT_THAT(reason("label \"cost=1\": s", cost), is_ambiguous);
  EXPECT_THAT(reason("s \"a[cost=1]\" -> s", cost), is_ambiguous);
  EXPECT_THAT(reason("", {.rewards = {"cost"}, .rename = {{"a", "b[cost=2]"}}}), is_ambiguous);
}

TEST(CheckerViewTest, AClaimAboutWholeModelsNeedsTheirInitialStates) {
  ModelBuilder builder;
  builder.AddState();
  const Model without = builder.Build();
  const Model with = Parsed("init s");
  internal::CertificateData data = internal::CertificateAccess::Data(
      Solver(with, without).Certify(0, {.states = StatePair(Left(0), Right(0))}));
  data.claim.states.reset();
  EXPECT_EQ(Verify(internal::CertificateAccess::Wrap(data), with, without).reason,
            "the second model has no initial state");
}

}  // namespace
}  // namespace epsim::test
