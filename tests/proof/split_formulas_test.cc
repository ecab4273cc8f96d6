#include <gtest/gtest.h>

#include "core/step/rules.h"
#include "proof/evidence/evidence.h"
#include "proof/evidence/proof_builder.h"
#include "solver/workspace.h"
#include "tests/oracle/samples.h"

namespace epsim::internal {
namespace {

// Returns whether the formula rests on splits.
bool ExpectFormulaOfSplits(const oracle::Automaton& automaton, Workspace& workspace,
                           const Question& question, const oracle::Int& units) {
  const Problem problem = workspace.problem();
  const Rational epsilon = test::ValueOf(automaton, units);
  const Pair states = workspace.StatesOf(question.states);
  const Pair goal = workspace.ClassesOf(states);
  Refutation refutation(problem, TestKindOf(question, workspace.masses()));
  Refute(workspace.SubjectOf(question), problem.AtMost(epsilon), epsilon, refutation,
         SplitUse::kAlways);
  const std::string text = FormulaOf(BuildProof(problem, workspace.names().observer(), refutation,
                                                goal, Purpose::kFormula))
                               .ToString();
  EXPECT_TRUE(Satisfying(automaton, text, [](std::size_t) { return 0; }) >> states.s & 1U) << text;
  EXPECT_FALSE(Satisfying(automaton, text, [&](std::size_t) { return units; }) >> states.t & 1U)
      << text;
  if (refutation.kind().rule != &kStrongRule) {
    EXPECT_EQ(text.find(','), std::string::npos) << text;
  }
  for (std::size_t at = text.find('!'); !refutation.kind().symmetric && at != std::string::npos;
       at = text.find('!', at + 1)) {
    EXPECT_EQ(text[at + 1], '"') << text;
  }
  return refutation.splits() != nullptr && !refutation.splits()->states().Together(goal.s, goal.t);
}

std::size_t ExpectFormulasOfSplits(const oracle::Automaton& automaton, Relation relation,
                                   const Tuning& tuning) {
  const std::array models = {test::ModelOf(automaton)};
  Context context;
  Workspace workspace(models, {.tuning = tuning}, context);
  std::size_t by_splits = 0;
  for (const oracle::Int& units : test::Thresholds(automaton, relation)) {
    const oracle::Pairs related = oracle::Related(automaton, test::KindOf(relation), units);
    for (const auto& [s, t] : test::AllPairs(automaton.size())) {
      if (related(s, t)) continue;
      by_splits +=
          ExpectFormulaOfSplits(automaton, workspace, test::About(s, t, relation), units) ? 1U : 0U;
    }
  }
  return by_splits;
}

TEST(SplitFormulasTest, DistinguishStatesWithSeveralChoices) {
  std::size_t by_splits = 0;
  for (const std::uint64_t seed : test::Seeds(30)) {
    SCOPED_TRACE(seed);
    const oracle::Automaton automaton = (seed % 3 == 0 ? test::NearTieSample : test::Sample)(
        seed, {.states = 9, .full = seed % 2 == 0});
    by_splits +=
        ExpectFormulasOfSplits(automaton, Relation::kBisimulation, test::kTunings[seed / 2 % 2]);
  }
  EXPECT_GT(by_splits, 1000);
}

TEST(SplitFormulasTest, StayInTheFragmentOfEachRelationOnAChain) {
  for (const Relation relation : {Relation::kBisimulation, Relation::kSimulation,
                                  Relation::kAprioriSimulation, Relation::kAprioriBisimulation}) {
    std::size_t by_splits = 0;
    for (const std::uint64_t seed : test::Seeds(12)) {
      SCOPED_TRACE(seed);
      by_splits += ExpectFormulasOfSplits(test::ChainSample(seed), relation, {});
    }
    EXPECT_GT(by_splits, 300);
  }
}

Model WalkToTheEnd(int length) {
  std::string text = "init s0\nlabel end: s" + std::to_string(length) + "\n";
  for (int i = 0; i < length; ++i) {
    text += Cat("s", i, " -> s", i + 1, ": 3/5, s", std::max(i - 1, 0), ": 2/5\n");
  }
  return test::Parsed(Cat(text, "s", length, " -> s", length, "\n"));
}

TEST(SplitFormulasTest, KeepTheEvidenceForALongWalkLinear) {
  constexpr int kLength = 250;
  const Model left = WalkToTheEnd(kLength);
  const Model right = WalkToTheEnd(kLength + 1);
  Solver solver(left, right);
  const Explanation explanation = solver.ExplainDistance().value();
  EXPECT_EQ(solver.statistics().split_evidence, 1);
  EXPECT_EQ(explanation.difference.kind, Difference::Kind::kMass);
  EXPECT_LT(explanation.formula.size(), 20 * kLength);
  EXPECT_TRUE(Evaluate(left, explanation.formula).holds[0]);
  EXPECT_FALSE(Evaluate(right, explanation.formula, {.epsilon = explanation.epsilon}).holds[0]);
  EXPECT_EQ(Verify(solver.CertifyDistance(), left, right).reason, "");
  for (const Relation relation : {Relation::kSimulation, Relation::kAprioriBisimulation}) {
    Solver other(left, right);
    const Explanation at_half = other.Explain({1, 2}, {relation}).value();
    EXPECT_EQ(other.statistics().split_evidence, 1);
    EXPECT_TRUE(Evaluate(left, at_half.formula).holds[0]);
    EXPECT_FALSE(Evaluate(right, at_half.formula, {.epsilon = {1, 2}}).holds[0]);
  }

  Solver by_pairs(left, right, {.tuning = {.split_evidence = false}});
  EXPECT_EQ(Verify(by_pairs.CertifyDistance(), left, right).reason, "");
  EXPECT_EQ(by_pairs.statistics().split_evidence, 0);
}

}  // namespace
}  // namespace epsim::internal
