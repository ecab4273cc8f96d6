#include <gtest/gtest.h>

#include "tests/oracle/samples.h"

namespace epsim::test {
namespace {

struct Fragment {
  bool negation;
  bool many_entries;
};

std::string RandomFormula(Dice& dice, Fragment fragment, int depth) {
  constexpr std::array kLiterals = {"true", "false", R"("goal")", R"(!"goal")"};
  const auto part = [&] { return RandomFormula(dice, fragment, depth - 1); };
  const auto entry = [&] {
    const std::string inner = part();
    return inner + ": " + std::to_string(dice.Below(26)) + "/24";
  };
  const std::uint32_t kind = depth == 0 ? 0 : dice.Below(8);
  if (kind == 0) return kLiterals[dice.Below(kLiterals.size())];
  if (kind <= 2) {
    const std::string first = part();
    return "(" + first + (kind == 1 ? " & " : " | ") + part() + ")";
  }
  if (kind == 3 && fragment.negation) return "!" + part();
  std::string step = dice.OneIn(6) ? "<b>{" : "<a>{";
  step += entry();
  if (fragment.many_entries && dice.OneIn(2)) step += ", " + entry();
  return step + "}";
}

TEST(FormulaTest, EvaluationShiftAndPrintingAgreeWithTheOracle) {
  for (const std::uint64_t seed : Seeds(200)) {
    const oracle::Automaton automaton = Sample(seed);
    const Model model = ModelOf(automaton);
    Dice dice(seed);
    const std::string text = RandomFormula(dice, {true, true}, 4);
    const Formula formula = Formula::Parse(text);
    const oracle::Int units = automaton.one / 48 * (static_cast<int>(seed % 9) - 3);
    const Rational epsilon = ValueOf(automaton, units);
    const oracle::States truth =
        Satisfying(automaton, text, [&](std::size_t) -> const oracle::Int& { return units; });
    const std::vector<bool> holds = Evaluate(model, formula, {epsilon}).holds;
    for (StateId s = 0; s < holds.size(); ++s) ASSERT_EQ(holds[s], (truth >> s & 1U) != 0) << text;

    EXPECT_EQ(Evaluate(model, formula.Shift(epsilon)).holds, holds) << text;
    const Formula again = Formula::Parse(formula.ToString());
    EXPECT_EQ(again.ToString(), formula.ToString());
    EXPECT_EQ(Evaluate(model, again, {epsilon}).holds, holds) << text;
  }
}

TEST(FormulaTest, ADiscountRelaxesEachLevelFurther) {
  for (const std::uint64_t seed : Seeds(100)) {
    const oracle::Automaton automaton = Sample(seed);
    Dice dice(seed);
    const std::string text = RandomFormula(dice, {true, true}, 4);
    const oracle::States truth = Satisfying(automaton, text, [&](std::size_t depth) {
      return automaton.one / 24 + automaton.one / 8 * depth;
    });
    const std::vector<bool> holds =
        Evaluate(ModelOf(automaton), Formula::Parse(text), {{1, 24}, Discount::Linear(8)}).holds;
    for (StateId s = 0; s < holds.size(); ++s) ASSERT_EQ(holds[s], (truth >> s & 1U) != 0) << text;
  }
}

TEST(FormulaTest, ARelatedStateSatisfiesEveryFormulaOfTheFragmentWithinEpsilon) {
  const std::map<Relation, Fragment> fragments = {{Relation::kBisimulation, {true, true}},
                                                  {Relation::kSimulation, {false, true}},
                                                  {Relation::kAprioriSimulation, {false, false}},
                                                  {Relation::kAprioriBisimulation, {true, false}}};
  for (const std::uint64_t seed : Seeds(20)) {
    const Model model = ModelOf(Sample(seed));
    const Rational epsilon(static_cast<std::int64_t>(seed % 5), 24);
    Dice dice(seed);
    for (const auto& [relation, fragment] : fragments) {
      const RelatedPairs related = Solver(model).AllRelated(epsilon, {relation});
      for (int round = 0; round < 10; ++round) {
        const Formula formula = Formula::Parse(RandomFormula(dice, fragment, 3));
        const std::vector<bool> exactly = Evaluate(model, formula).holds;
        const std::vector<bool> nearly = Evaluate(model, formula, {epsilon}).holds;
        related.ForEach([&](State s, State t) { EXPECT_LE(exactly[s.id], nearly[t.id]) << seed; });
      }
    }
  }
}

TEST(FormulaTest, AHundredThousandLevelsOverflowNoStack) {
  constexpr std::size_t kDepth = 100'000;
  std::string text;
  for (std::size_t i = 0; i < kDepth; ++i) text += "!!(<a>{";
  text += "true";
  for (std::size_t i = 0; i < kDepth; ++i) text += ": 1})";
  const Formula formula = Formula::Parse(Formula::Parse(text).Shift(0).ToString());
  EXPECT_EQ(formula.depth(), kDepth);
  EXPECT_EQ(Evaluate(Parsed("loop a -> loop\nleak a -> loop: 1/2\n"), formula).holds,
            (std::vector{true, false}));
}

TEST(FormulaTest, ErrorsPointAtThePlace) {
  const std::map<std::string, std::pair<std::size_t, std::size_t>> places = {
      {"", {1, 1}},        {"true &", {1, 7}},         {"(true", {1, 6}},
      {"goal", {1, 1}},    {"<a>{true 1}", {1, 10}},   {"true\n| <a>{true: x}", {2, 13}},
      {"!\"open", {1, 2}}, {"let x = x in x", {1, 9}}, {"(let x = true in x) & x", {1, 23}}};
  for (const auto& [text, place] : places) {
    try {
      Formula::Parse(text);
      ADD_FAILURE() << text;
    } catch (const Error& error) {
      EXPECT_EQ(error.kind(), ErrorKind::kBadInput) << text;
      EXPECT_EQ(std::pair(error.location().line, error.location().column), place) << text;
    }
  }
}

TEST(FormulaTest, OddNamesStayText) {
  const std::string text = R"(<"x>{true: 1} | <\"y">{"a\" | \"b\x1b\\": 1/2})";
  EXPECT_EQ(Formula::Parse(text).size(), 2);
  EXPECT_EQ(Formula::Parse(text).ToString(), text);
}

TEST(FormulaTest, TemporalLogicIsRefusedByName) {
  const auto is_named = [](std::string_view text) {
    try {
      Formula::Parse(text);
    } catch (const Error& error) {
      return error.cause().find("PCTL") != std::string::npos;
    }
    return false;
  };
  for (const char* text : {R"(P=? [ F "goal" ])", R"(Pmax>=0.9 [G !"bad"])",
                           R"(R{"cost"}min=? [C])", R"("safe": P<0.1 [F "bad"])",
                           R"("up" U "down")", R"(!F<=3 "goal")", R"("a" & E [ X "b" ])"}) {
    EXPECT_TRUE(is_named(text)) << text;
  }
  for (const char* text : {"goal", "F", "P & true", "let P = true in <P>{P: 1}", "<a>{X: 1}"}) {
    EXPECT_FALSE(is_named(text)) << text;
  }
}

TEST(FormulaNodeTest, NodesSpellOutTheFormula) {
  using Kind = Formula::Node::Kind;
  const Formula formula = Formula::Parse(R"(let x = !"wet" in <pump>{x: 1/4, x | true: 1})");
  ASSERT_EQ(formula.size(), 5);
  const Formula::Node step = formula.NodeAt(4);
  EXPECT_EQ(step.kind, Kind::kStep);
  EXPECT_EQ(step.name, "pump");
  EXPECT_EQ(step.thresholds, (std::vector<Rational>{{1, 4}, 1}));
  const Formula::Node negation = formula.NodeAt(step.children.at(0));
  EXPECT_EQ(negation.kind, Kind::kNot);
  EXPECT_EQ(formula.NodeAt(negation.children.at(0)).kind, Kind::kLabel);
  EXPECT_EQ(formula.NodeAt(negation.children.at(0)).name, "wet");
  const Formula::Node either = formula.NodeAt(step.children.at(1));
  EXPECT_EQ(either.kind, Kind::kOr);
  EXPECT_EQ(either.children.at(0), step.children[0]);
  EXPECT_EQ(formula.NodeAt(either.children.at(1)).kind, Kind::kAnd);
  EXPECT_EQ(FaultOf([&] { formula.NodeAt(5); }), ErrorKind::kInvalidArgument);
}

}  // namespace
}  // namespace epsim::test
