// The evidence for a no with combined transitions: weighted formulas, mixtures and certificates.
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <sstream>

#include "proof/certificate/certificate_data.h"
#include "tests/oracle/samples.h"

namespace epsim::test {
namespace {

using ::testing::HasSubstr;

// Each choice of t misses that of s by 1/2, and their even mixture by 1/4. The state u is t with
// one of its own mixtures.
constexpr const char* kThreeWays = R"(state s t u x y z
label x: x
label y: y
label z: z
s a -> x: 1/2, y: 1/2
t a -> x: 1
t a -> y: 1/2, z: 1/2
u a -> x: 1
u a -> y: 1/2, z: 1/2
u a -> x: 1/2, y: 1/4, z: 1/4
)";

Question Mixing(StateId s, StateId t, Relation relation = Relation::kSimulation,
                const Discount& discount = {}) {
  Question question = About(s, t, relation, discount);
  question.combined = true;
  return question;
}

// The first states have several choices with one action, over targets that are easily told apart.
oracle::Automaton ContestSample(std::uint64_t seed) {
  Dice dice(seed);
  oracle::Automaton automaton = {12 * kSubunits, std::vector<oracle::Node>(7)};
  for (std::size_t s = 4; s < 7; ++s) automaton.states[s].labels = {"l" + std::to_string(s)};
  for (std::size_t s = 0; s < 4; ++s) {
    for (std::uint32_t count = 2 + dice.Below(2); count > 0; --count) {
      oracle::Step step = {"a", {}};
      for (int share = seed % 4 == 0 && dice.OneIn(3) ? 1 : 0; share < 6; ++share)
        step.masses[dice.OneIn(5) ? dice.Below(4) : 4 + dice.Below(3)] += automaton.one / 6;
      automaton.states[s].steps.push_back(step);
    }
  }
  return automaton;
}

oracle::Automaton MixingSample(std::uint64_t seed) {
  if (seed % 3 != 2) return ContestSample(seed);
  return seed % 9 == 8 ? NearTieSample(seed, {.states = 6}) : Sample(seed / 3, {.states = 6});
}

bool HasWeights(const Formula& formula) {
  return formula.ToString().find('*') != std::string::npos;
}

// `step` is by how much the tolerance grows with each modality.
void ExpectTellsApart(const oracle::Automaton& coarse, const Explanation& explanation, StateId s,
                      StateId t, const Rational& step = 0) {
  if (!explanation.holds_in_first) std::swap(s, t);
  const std::string epsilon = explanation.epsilon.ToString();
  const std::size_t slash = epsilon.find('/');
  const oracle::Automaton automaton =
      Refined(coarse, oracle::Int(slash == std::string::npos ? "1" : epsilon.substr(slash + 1)));
  const auto tolerance = [&](std::size_t depth) {
    const Rational grown = explanation.epsilon + step * static_cast<std::int64_t>(depth);
    return UnitsOf(automaton, std::min<Rational>(grown, 1));
  };
  const std::string text = explanation.formula.ToString();
  EXPECT_TRUE(Satisfying(automaton, text, [](std::size_t) { return 0; }) >> s & 1U) << text;
  EXPECT_FALSE(Satisfying(automaton, text, tolerance) >> t & 1U) << text;
  EXPECT_EQ(text.find(','), std::string::npos) << text;
}

// The mixture gives the answering states just what the difference says.
void ExpectMixtureAddsUp(const oracle::Automaton& automaton, const Explanation& explanation) {
  const Difference& difference = explanation.difference;
  const Position end =
      explanation.path.empty() ? explanation.start : explanation.path.back().reached;
  const StateId answerer = (difference.in_first ? end.second : end.first).value().id;
  Rational total;
  Rational answered;
  for (const auto& [index, weight] : difference.mixture) {
    const oracle::Step& step = automaton.states[answerer].steps.at(index);
    EXPECT_EQ(step.action, difference.name);
    total = total + weight;
    for (const State target : difference.answering) {
      if (step.masses.contains(target.id))
        answered = answered + weight * ValueOf(automaton, step.masses.at(target.id));
    }
  }
  EXPECT_EQ(total, 1);
  EXPECT_EQ(answered, difference.answered);
  EXPECT_EQ(difference.mass - answered, explanation.distance);
}

TEST(WeightedFormulaTest, ItIsReadPrintedAndShifted) {
  const Formula formula = Formula::Parse(R"(let 1 = "x" in <a>{0.25*1+1/2 * "y" | 1: 0.4})");
  EXPECT_EQ(formula.ToString(), R"(<a>{1/4 * "x" + 1/2 * ("y" | "x"): 2/5})");
  EXPECT_EQ(Formula::Parse(formula.ToString()).ToString(), formula.ToString());
  EXPECT_EQ(formula.depth(), 1);
  const Formula::Node node = formula.Shift({1, 10}).NodeAt(formula.size() - 1);
  EXPECT_EQ(node.kind, Formula::Node::Kind::kWeightedStep);
  EXPECT_EQ(node.weights, (std::vector<Rational>{{1, 4}, {1, 2}}));
  EXPECT_EQ(node.thresholds, (std::vector{Rational(3, 10)}));
}

TEST(WeightedFormulaTest, ErrorsNameTheirCauseAndPlace) {
  const std::vector<std::tuple<std::string, std::string, std::size_t>> cases = {
      {"<a>{0 * true: 1}", "above 0", 5},
      {"<a>{1/2 * true + -1/2 * true: 1}", "above 0", 18},
      {"<a>{2/3 * true + 2/3 * true: 1}", "more than 1", 18},
      {"<a>{1/2 * true + true: 1}", "a weight and '*'", 18},
      {"<a>{1/2 * true: 1, true: 1}", "only entry", 20},
      {"<a>{true: 1, 1/2 * true: 1}", "only entry", 14},
      {"<a>{1/2 * true}", "'+', or ':'", 15}};
  for (const auto& [text, cause, column] : cases) {
    try {
      Formula::Parse(text);
      ADD_FAILURE() << text;
    } catch (const Error& error) {
      EXPECT_THAT(error.cause(), HasSubstr(cause));
      EXPECT_EQ(error.location().column, column) << text;
    }
  }
}

std::string RandomWeighted(Dice& dice, int depth) {
  if (depth == 0 || dice.OneIn(5)) return "\"l" + std::to_string(4 + dice.Below(3)) + "\"";
  std::string text = dice.OneIn(3) ? "!<a>{" : "<a>{";
  for (std::uint32_t terms = 1 + dice.Below(3); terms-- > 0;) {
    text += "1/" + std::to_string(3 + dice.Below(2)) + " * ";
    text += RandomWeighted(dice, depth - 1) + (terms > 0 ? " + " : ": ");
  }
  return text + std::to_string(dice.Below(8)) + "/24}";
}

TEST(WeightedFormulaTest, TheEvaluatorAgreesWithTheOracle) {
  for (const std::uint64_t seed : Seeds(60)) {
    const oracle::Automaton automaton = ContestSample(seed);
    Dice dice(seed);
    const std::string text = RandomWeighted(dice, 3);
    const bool is_discounted = seed % 2 == 0;
    const oracle::States truth = Satisfying(automaton, text, [&](std::size_t depth) {
      return automaton.one / 24 * (is_discounted ? 1 + depth : 1);
    });
    const std::vector<bool> holds =
        Evaluate(ModelOf(automaton), Formula::Parse(text),
                 {{1, 24}, is_discounted ? Discount::Linear(24) : Discount()})
            .holds;
    for (StateId s = 0; s < holds.size(); ++s) ASSERT_EQ(holds[s], (truth >> s & 1U) != 0) << text;
  }
}

TEST(WeightedEvidenceTest, TheExplanationNamesTheBestMixture) {
  const Explanation explanation = Solver(Parsed(kThreeWays)).ExplainDistance(Mixing(0, 1)).value();
  EXPECT_EQ(explanation.distance, Rational(1, 4));
  EXPECT_EQ(explanation.difference.mass - explanation.difference.answered, Rational(1, 4));
  ASSERT_EQ(explanation.difference.mixture.size(), 2);
  EXPECT_EQ(explanation.difference.mixture[0].weight, Rational(1, 2));
  EXPECT_EQ(explanation.difference.mixture[1].index, 1);
  EXPECT_TRUE(HasWeights(explanation.formula));
}

TEST(WeightedEvidenceTest, ThePathLeadsThroughAMixtureToTheCause) {
  const Model model = Parsed(R"(state s t p q r x y
label x: x
s a -> p: 1/2, r: 1/2
t a -> r
t a -> q
p b -> x: 1/2, y: 1/2
q b -> x: 2/5, y: 3/5
r c -> r
)");
  const Explanation explanation = Solver(model).ExplainDistance(Mixing(0, 1)).value();
  EXPECT_EQ(explanation.distance, Rational(1, 10));
  ASSERT_EQ(explanation.path.size(), 1);
  EXPECT_EQ(explanation.path[0].choices.second, 1);
  EXPECT_EQ(explanation.path[0].reached.second, Left(3));
  EXPECT_EQ(explanation.difference.name, "b");
  EXPECT_TRUE(explanation.difference.mixture.empty());
}

TEST(WeightedEvidenceTest, EveryDistanceIsExplained) {
  std::size_t weighted = 0;
  std::size_t mixtures = 0;
  for (const std::uint64_t seed : Seeds(18)) {
    SCOPED_TRACE(seed);
    const oracle::Automaton automaton = MixingSample(seed);
    Solver solver(ModelOf(automaton), {.tuning = kTunings[seed / 3 % 3]});
    for (const auto& [s, t] : AllPairs(4)) {
      const Question question = Mixing(s, t, kWithDistance[(seed / 2 + s) % 3]);
      const Rational distance = solver.Distance(question).upper;
      const auto explanation = solver.ExplainDistance(question);
      ASSERT_EQ(explanation.has_value(), distance > 0);
      if (!explanation) continue;
      EXPECT_LT(explanation->epsilon, distance);
      ExpectTellsApart(automaton, *explanation, s, t);
      weighted += HasWeights(explanation->formula) ? 1 : 0;
      if (explanation->difference.mixture.empty()) continue;
      ExpectMixtureAddsUp(automaton, *explanation);
      ++mixtures;
    }
  }
  EXPECT_GT(weighted, 20);
  EXPECT_GT(mixtures, 20);
}

TEST(WeightedEvidenceTest, EveryUnrelatedPairGetsAFormulaAlsoUnderADiscount) {
  std::size_t weighted = 0;
  for (const std::uint64_t seed : Seeds(24)) {
    SCOPED_TRACE(seed);
    const oracle::Automaton automaton = MixingSample(seed);
    Solver solver(ModelOf(automaton));
    const bool is_discounted = seed % 2 == 0;
    for (const auto& [s, t] : AllPairs(4)) {
      const Question question = Mixing(s, t, kWithDistance[(seed / 2 + s) % 3],
                                       is_discounted ? Discount::Linear(24, 3) : Discount());
      const Rational epsilon(static_cast<std::int64_t>(2 + (seed + t) % 6), 24);
      const auto explanation = solver.Explain(epsilon, question);
      ASSERT_NE(explanation.has_value(), solver.Check(epsilon, question).related());
      if (!explanation) continue;
      ExpectTellsApart(automaton, *explanation, s, t, {is_discounted ? 1 : 0, 24});
      weighted += is_discounted && HasWeights(explanation->formula) ? 1 : 0;
      if (explanation->difference.kind == Difference::Kind::kMass) {
        EXPECT_GT(explanation->difference.mass - explanation->difference.answered, epsilon);
      }
    }
  }
  EXPECT_GT(weighted, 5);
}

using internal::CertificateAccess;
using internal::CertificateData;

Certificate Reread(const Certificate& certificate) {
  std::stringstream text;
  certificate.Write(text);
  return Certificate::Read(text);
}

CertificateData AsCombined(const Certificate& certificate) {
  CertificateData data = CertificateAccess::Data(certificate);
  data.claim.combined = true;
  data.version = internal::kCombinedVersion;
  return data;
}

// Tries the proof as one that the pair is unrelated at `epsilon`, with some of its numbers changed.
void ExpectNoMutantProves(CertificateData data, const Rational& epsilon, const Model& model,
                          Dice& dice) {
  data.claim.kind = Claim::Kind::kUnrelated;
  data.claim.value = epsilon;
  for (int round = 0; round < 6 && !data.proof.empty(); ++round) {
    EXPECT_FALSE(Verify(CertificateAccess::Wrap(data), model).valid);
    internal::FormulaNode& node =
        (dice.OneIn(2) ? data.proof.back() : data.proof[dice.Below(data.proof.size())]).formula;
    const Rational factor(dice.Below(9), 4);
    for (Rational& weight : node.weights) weight = weight * factor;
    for (Rational& threshold : node.thresholds) threshold = threshold * factor;
  }
}

TEST(WeightedEvidenceTest, ANoIsCertifiedButNoMutantOrOrdinaryProofGoesFurther) {
  for (const std::uint64_t seed : Seeds(12)) {
    SCOPED_TRACE(seed);
    const Model model = ModelOf(MixingSample(seed));
    Solver solver(model);
    Dice dice(seed);
    for (const auto& [s, t] : AllPairs(4)) {
      const Relation relation = kWithDistance[(seed / 2 + s) % 3];
      const Question question = Mixing(s, t, relation);
      const Rational distance = solver.Distance(question).upper;
      const Certificate ordinary = solver.CertifyDistance(About(s, t, relation));
      if (distance < 1) ExpectNoMutantProves(AsCombined(ordinary), distance, model, dice);
      if (distance == 0) continue;
      const Certificate no = Reread(solver.Certify(distance * Rational(99, 100), question));
      ASSERT_EQ(no.claim().kind, Claim::Kind::kUnrelated);
      ASSERT_EQ(Verify(no, model).reason, "");
      ASSERT_EQ(Verify(Reread(solver.CertifyDistance(question)), model).reason, "");
      if (distance < 1) ExpectNoMutantProves(AsCombined(no), distance, model, dice);
    }
  }
}

std::string FaultOfProof(CertificateData data, const Model& model) {
  return Verify(CertificateAccess::Wrap(std::move(data)), model).reason;
}

TEST(WeightedEvidenceTest, WhatHoldsOnlyForSingleAnswersProvesNothing) {
  const Model model = Parsed(kThreeWays);
  Solver solver(model);
  ASSERT_TRUE(solver.Check(0, Mixing(2, 1, Relation::kBisimulation)).related());
  CertificateData data = AsCombined(solver.Certify(0, About(2, 1)));
  EXPECT_THAT(FaultOfProof(data, model), HasSubstr("several entries"));

  for (const StateId splitter : {3U, 4U, 5U}) data.splits.Add({splitter});
  data.splits.EndRow();
  data.proof = {{.formula = {}, .holds = {2}, .fails = {1}, .is_block = true}};
  EXPECT_THAT(FaultOfProof(data, model), HasSubstr("can mix"));
  data.claim.combined = false;
  data.version = 2;
  EXPECT_EQ(FaultOfProof(data, model), "");
}

TEST(WeightedEvidenceTest, WeightsAreCheckedAndNeedACombinedClaim) {
  const Model model = Parsed(kThreeWays);
  CertificateData data = AsCombined(Solver(model).Certify({1, 5}, Mixing(0, 1)));
  internal::FormulaNode& step = data.proof.back().formula;
  ASSERT_EQ(step.weights.size(), 2);
  step.weights[0] = 1;
  EXPECT_THAT(FaultOfProof(data, model), HasSubstr("more than 1"));
  step.weights[0] = -1;
  EXPECT_THAT(FaultOfProof(data, model), HasSubstr("not above 0"));
  step.weights.pop_back();
  EXPECT_THAT(FaultOfProof(data, model), HasSubstr("a weight for each child"));
  data.claim.combined = false;
  data.version = 2;
  EXPECT_EQ(FaultOf([&] { Reread(CertificateAccess::Wrap(data)); }), ErrorKind::kBadInput);
}

}  // namespace
}  // namespace epsim::test
