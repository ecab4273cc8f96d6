// The ways into a model, and what is observed of it.
#include <gtest/gtest.h>

#include "tests/oracle/observed.h"

namespace epsim::test {
namespace {

using Offsets = std::vector<std::uint64_t>;

TEST(SparseRowsTest, DoublesAndFractionsGiveTheSameModelWithTheHostsNumbers) {
  const Offsets states = {0, 2, 2, 3};
  const Offsets choices = {0, 3, 4, 5};
  const Offsets targets = {2, 0, 1, 1, 2};
  const std::vector<double> doubles = {1 - 0.9, 1.0 / 3, 1 - 0.1 - 1.0 / 3, 1, 1};
  const std::vector<Rational> fractions = {{1, 10}, {1, 3}, {17, 30}, 1, 1};
  const std::vector<std::uint32_t> actions = {1, 0, 0};
  const std::vector<std::string> names = {"wait", "try"};
  const SparseRows rows = {states, choices, actions, names, {{"goal", {2}}}, {0}};
  for (const Model& model : {FromSparseRows(rows,
                                            [&](std::size_t i) {
                                              return SparseEntry<double>{targets[i], doubles[i]};
                                            }),
                             FromSparseRows(rows, [&](std::size_t i) {
                               return SparseEntry<Rational>{targets[i], fractions[i]};
                             })}) {
    EXPECT_EQ(model.Choices(0)[0], (Choice{"try", {{0, {1, 3}}, {1, {17, 30}}, {2, {1, 10}}}}));
    EXPECT_TRUE(model.Choices(1).empty());
    EXPECT_EQ(model.Labels(2), std::vector<std::string>{"goal"});
  }
}

TEST(SparseRowsTest, InconsistentRowsAreRefused) {
  const auto fault = [](const Offsets& choices, std::uint64_t target, double probability) {
    return FaultOf([&] {
      FromSparseRows({.choice_starts = choices}, [&](std::size_t) {
        return SparseEntry<double>{target, probability};
      });
    });
  };
  EXPECT_EQ(fault({0, 1}, 0, 1), std::nullopt);
  EXPECT_EQ(fault({1, 0}, 0, 1), ErrorKind::kInvalidArgument);
  EXPECT_EQ(fault({0, 1}, 1, 1), ErrorKind::kBadInput);
  EXPECT_EQ(fault({0, 1}, 0, 0.5), ErrorKind::kBadInput);
  EXPECT_EQ(fault({0, 1}, 0, std::nan("")), ErrorKind::kBadInput);
}

TEST(ModelBuilderTest, ACallThatThrowsChangesNothing) {
  ModelBuilder builder;
  const StateId s = builder.AddState("s");
  EXPECT_EQ(FaultOf([&] { builder.AddState("s"); }), ErrorKind::kInvalidArgument);
  EXPECT_EQ(FaultOf([&] { builder.AddChoice(s, {"a", {{s, 2}}}); }), ErrorKind::kBadInput);
  EXPECT_EQ(FaultOf([&] { builder.AddChoice(s, {"a", {{1, 1}}}); }), ErrorKind::kInvalidArgument);
  builder.AddChoice(s, {"b", {{s, {1, 4}}, {s, {1, 4}}}});
  const Model model = builder.Build();
  EXPECT_EQ(model.state_count(), 1);
  EXPECT_EQ(model.Choices(s), (std::vector<Choice>{{"b", {{s, {1, 2}}}}}));
  EXPECT_EQ(model.ActionNames(), std::vector<std::string>{"b"});
}

TEST(ChoiceViewTest, ShowsWhatChoicesCopies) {
  const Model model = SampleTwoModels(2).sides[0].Build();
  for (StateId s = 0; s < model.state_count(); ++s) {
    std::vector<Choice> choices;
    for (std::size_t i = 0; i < model.ChoiceCount(s); ++i) {
      const ChoiceView view = model.ChoiceAt(s, i);
      Choice& choice = choices.emplace_back(Choice{view.action(), {}, view.rewards()});
      for (std::size_t k = 0; k < view.size(); ++k) {
        choice.distribution.push_back({view.target(k), view.probability(k)});
      }
    }
    EXPECT_EQ(choices, model.Choices(s));
  }
}

TEST(ChoiceViewTest, OutlivesItsModelInACopyAndRefusesABadIndex) {
  std::optional<Model> model = Parsed("s a -> s: 1/2 [cost = 3]");
  const Model copy = *model;
  const ChoiceView view = model->ChoiceAt(0, 0);
  model.reset();
  EXPECT_EQ(view.probability(0), Rational(1, 2));
  EXPECT_EQ(view.rewards(), (Rewards{{"cost", 3}}));
  EXPECT_EQ(FaultOf([&] { copy.ChoiceCount(1); }), ErrorKind::kInvalidArgument);
  EXPECT_EQ(FaultOf([&] { copy.ChoiceAt(1, 0); }), ErrorKind::kInvalidArgument);
  EXPECT_EQ(FaultOf([&] { copy.ChoiceAt(0, 1); }), ErrorKind::kInvalidArgument);
  EXPECT_EQ(FaultOf([&] { view.target(1); }), ErrorKind::kInvalidArgument);
  EXPECT_EQ(FaultOf([&] { view.probability(1); }), ErrorKind::kInvalidArgument);
}

TEST(ObservationTest, OnlyWhatIsObservedMakesADifference) {
  const auto distance = [](const std::string& left, const std::string& right,
                           const Observation& observation) {
    return Solver(Parsed("init s\n" + left), Parsed("init s\n" + right), {observation})
        .Distance()
        .upper;
  };
  EXPECT_EQ(distance("label p: s", "", {}), 1);
  EXPECT_EQ(distance("label p: s", "", {.labels = std::vector<std::string>()}), 0);
  EXPECT_EQ(distance("s a -> s", "s b -> s", {}), 1);
  EXPECT_EQ(distance("s a -> s", "s b -> s", {.rename = {{"a", "b"}}}), 0);
  EXPECT_EQ(distance("s a -> s", "s b -> s", {.ignore_actions = true}), 0);
  EXPECT_EQ(distance("s a -> s [cost = 1]", "s a -> s [cost = 2]", {}), 0);
  EXPECT_EQ(distance("s a -> s [cost = 1]", "s a -> s [cost = 2]", {.rewards = {"cost"}}), 1);
  EXPECT_EQ(distance("reward cost: s = 1", "", {.rewards = {"cost"}}), 1);
  EXPECT_EQ(FaultOf([&] { distance("", "", {.rewards = {"cost"}}); }), ErrorKind::kInvalidArgument);
}

TEST(ObservationTest, ModelsThatShareNoNamesGetAWarning) {
  const Solver solver(Parsed("s a -> s"), Parsed("s b -> s"));
  ASSERT_EQ(solver.warnings().size(), 1);
  EXPECT_NE(solver.warnings()[0].find("share no action names"), std::string::npos);
}

TEST(ObservationTest, AnActionOfOnlyOneModelGetsAWarning) {
  const Model left = Parsed("s send -> s\ns wait -> s");
  const Model right = Parsed("s tx -> s\ns wait -> s");
  const Solver solver(left, right);
  ASSERT_EQ(solver.warnings().size(), 1);
  EXPECT_NE(solver.warnings()[0].find("'send', 'tx';"), std::string::npos);
  EXPECT_EQ(solver.warnings()[0].find("--"), std::string::npos);
  EXPECT_TRUE(Solver(left, right, {{.rename = {{"tx", "send"}}}}).warnings().empty());
}

TEST(ObservationTest, AWarningComesWhenNothingCouldTellStatesApart) {
  const auto warns = [](const std::string& more, const Observation& observation = {}) {
    const Model model = Parsed("label deadlock: t\ns -> s: 1/2, t: 1/2\nt -> t\n" + more);
    Solver solver(model, {observation});
    EXPECT_EQ(Minimize(model, {.observation = observation}).warnings, solver.warnings());
    EXPECT_EQ(solver.AllDistances().Histogram().size() == 1, !solver.warnings().empty()) << more;
    return !solver.warnings().empty() &&
           solver.warnings()[0].find("'deadlock'") != std::string::npos;
  };
  EXPECT_TRUE(warns(""));
  EXPECT_TRUE(warns("s a -> s", {.ignore_actions = true}));
  EXPECT_FALSE(warns("", {.labels = {{"deadlock"}}}));
  EXPECT_FALSE(warns("reward cost: s = 1", {.rewards = {"cost"}}));
  for (const char* more : {"label goal: s", "s a -> s", "state stuck", "u -> u: 1/2"}) {
    EXPECT_FALSE(warns(more)) << more;
  }
}

}  // namespace
}  // namespace epsim::test
