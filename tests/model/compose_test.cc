#include <gtest/gtest.h>

#include "tests/oracle/samples.h"

namespace epsim::test {
namespace {

// Over the channels a and b, with inputs, outputs and unnamed choices.
oracle::Automaton Component(std::uint64_t seed) {
  constexpr std::array kActions = {"a?", "a?", "a!", "b", "b", ""};
  oracle::Automaton automaton =
      Sample(3 * seed, {.states = 4, .most_choices = 2, .most_targets = 2});
  for (oracle::Node& state : automaton.states) {
    for (std::size_t i = 0; oracle::Step & step : state.steps)
      step.action = kActions[(seed + 2 * i++) % 6];
  }
  // Unreachable, and so only of use to the alphabet.
  automaton.states.push_back({{}, {{"a?", {}}, {"b", {}}}});
  return automaton;
}

Rational Apart(const Model& left, const Model& right) {
  return Solver(left, right).Distance().upper;
}

TEST(ComposeTest, ParallelCompositionDoesNotExpandTheDistance) {
  std::size_t informative = 0;
  for (const std::uint64_t seed : Seeds(60)) {
    const oracle::Automaton parts = Component(seed);
    const Model context = ModelOf(Component(seed + 1));
    const oracle::Table distances = Distances(parts, oracle::Kind::kBisimulation);
    for (const StateId s : {0U, 1U}) {
      oracle::Automaton products = {parts.one * parts.one, {}};
      Append(products, ComposeParallel(ModelOf(parts, s), context));
      const std::size_t second = Append(products, ComposeParallel(ModelOf(parts, 3), context));
      if (distances[s][3] == parts.one) continue;
      ++informative;
      EXPECT_TRUE(
          Related(products, oracle::Kind::kBisimulation, distances[s][3] * parts.one)(0, second))
          << seed;
    }
  }
  EXPECT_GT(informative, 20);
}

TEST(ComposeTest, ParallelCompositionIsCommutativeAndAssociative) {
  for (const std::uint64_t seed : Seeds(30)) {
    const Model a = ModelOf(Component(seed));
    const Model b = ModelOf(Component(seed + 1));
    const Model c =
        seed % 2 == 0 ? ModelOf(Component(seed + 2)) : ModelOf(Sample(seed, {.states = 3}));
    EXPECT_EQ(Apart(ComposeParallel(a, b), ComposeParallel(b, a)), 0) << seed;
    EXPECT_EQ(
        Apart(ComposeParallel(ComposeParallel(a, b), c), ComposeParallel(a, ComposeParallel(b, c))),
        0)
        << seed;
  }
}

TEST(ComposeTest, ActionsSynchroniseByTheirSuffixes) {
  const std::vector<std::tuple<std::string, std::string, std::vector<std::string>>> cases = {
      {"a?", "a?", {"a?"}}, {"a!", "a?", {"a!"}}, {"a?", "a!", {"a!"}},  {"a", "a", {"a"}},
      {"a!", "a!", {}},     {"a", "a?", {}},      {"a", "b", {"a", "b"}}};
  for (const auto& [mine, theirs, joint] : cases) {
    const Model product = ComposeParallel(Parsed("init s\ns " + mine + " -> s\n"),
                                          Parsed("init t\nt " + theirs + " -> t\n"));
    EXPECT_EQ(product.ActionNames(), joint) << mine << theirs;
    EXPECT_EQ(product.Alphabet()[0], "a");
  }
}

TEST(ComposeTest, AChoiceLeadsToTheInitialStatesOfItsOperands) {
  const std::array operands = {Parsed("init x\nlabel one: x\n"),
                               Parsed("init y: 1/2, z: 1/2\nlabel two: y\n")};
  const std::string rest = "init s\nlabel one: x\nlabel two: y\n";
  EXPECT_EQ(Apart(ComposeChoice(operands), Parsed(rest + "s -> x\ns -> y: 1/2, z: 1/2\n")), 0);
  EXPECT_EQ(Apart(ComposeChoice(operands, {{"go", {{0, {1, 3}}, {1, {2, 3}}}}}),
                  Parsed(rest + "s go -> x: 1/3, y: 1/3, z: 1/3\n")),
            0);
  EXPECT_EQ(FaultOf([&] {
              ComposeChoice(operands, {{"go", {{2, 1}}}});
            }),
            ErrorKind::kInvalidArgument);
}

}  // namespace
}  // namespace epsim::test
