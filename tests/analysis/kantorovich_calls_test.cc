// The calls of a KantorovichSolver, with their switches, limits and refusals.
#include <gtest/gtest.h>

#include "analysis/kantorovich/cycle_solver.h"
#include "tests/oracle/kantorovich_answers.h"
#include "tests/oracle/twins.h"

namespace epsim::test {
namespace {

struct NoisyPair {
  explicit NoisyPair(const RandomOptions& options)
      : left(GenerateRandom(options)), right(AddNoise(left, {options.seed, {1, 20}})) {}

  Model left;
  Model right;
};

bool Overlap(const Bounds& a, const Bounds& b) { return a.lower <= b.upper && b.lower <= a.upper; }

TEST(KantorovichCallsTest, TablesAndListsEncloseTheDistancesToo) {
  for (const std::uint64_t seed : Seeds(9)) {
    const Twins twins = TwinsOf(Sample(seed, {.states = 4, .most_choices = 2}), seed, true);
    const KantorovichOptions options = {kWithDistance[seed / 3 % 3],
                                        seed % 2 == 0 ? 1 : Rational(3, 4)};
    const KantorovichAnswers answers(twins.left, twins.right, options);
    KantorovichSolver solver(twins.left, twins.right, options);
    const std::vector<Bounds> list = solver.Distances(answers.pairs);
    if (seed % 4 < 2) solver = KantorovichSolver(twins.left, twins.right, options);
    const KantorovichTable table = solver.AllDistances();
    EXPECT_TRUE(solver.Distances({}).empty());
    for (std::size_t i = 0; i < answers.pairs.size(); ++i) {
      const auto& [first, second] = answers.pairs[i];
      const Rational& distance = answers.distances[i];
      ASSERT_EQ(answers.WrongBounds(list.at(i), distance), "") << seed;
      ASSERT_EQ(answers.WrongBounds(table.At(first, second), distance), "") << seed;
      const auto [lower, upper] = table.DoublesAt(first, second);
      ASSERT_TRUE(lower <= distance.ToDouble() && distance.ToDouble() <= upper) << seed;
      ASSERT_LE(upper - lower, 1e-6) << seed;
    }
  }
}

TEST(KantorovichCallsTest, EachSwitchZeroesItsCounterAndKeepsTheDistance) {
  // More pairs than the first product takes.
  const NoisyPair models({.states = 60, .actions = 1, .support = 3});
  struct Switch {
    Tuning before;
    bool Tuning::*flag;
    std::uint64_t Statistics::*counter;
  };
  const auto solve = [&](const Tuning& tuning) {
    KantorovichSolver solver(models.left, models.right, {.gamma = {1, 2}, .tuning = tuning});
    const Bounds bounds = solver.Distance();
    EXPECT_FALSE(bounds.interruption);
    return std::pair(bounds, solver.statistics());
  };
  const auto [plain, counted] = solve({});
  for (const auto& [before, flag, counter] :
       std::vector<Switch>{{{}, &Tuning::flow_reuse, &Statistics::networks_reused},
                           {{}, &Tuning::namesakes, &Statistics::namesake_guesses},
                           {{.namesakes = false}, &Tuning::shape, &Statistics::shape_guesses},
                           {{}, &Tuning::on_the_fly, &Statistics::partial_products},
                           {{}, &Tuning::policies, &Statistics::policies}}) {
    Tuning tuning = before;
    EXPECT_GT((before.namesakes ? counted : solve(before).second).*counter, 0);
    tuning.*flag = false;
    const auto [bounds, statistics] = solve(tuning);
    EXPECT_EQ(statistics.*counter, 0);
    EXPECT_TRUE(Overlap(bounds, plain));
  }
}

TEST(KantorovichCallsTest, CountsClassesAndClosedForms) {
  const Model model = Parsed("init s\nlabel ok: g\ns -> s: 1/2, g: 1/2\ng -> g\n");
  const Model other = Parsed("init s\nlabel ok: g\ns -> s: 1/3, g: 2/3\ng -> g\n");
  for (const bool is_on : {false, true}) {
    KantorovichSolver solver(model, other, {.tuning = {.quotient = is_on, .closed_forms = is_on}});
    solver.Distance();
    EXPECT_EQ(solver.statistics().classes, is_on ? 3 : 4);
    EXPECT_EQ(solver.statistics().closed_forms > 0, is_on);
  }
}

TEST(KantorovichCallsTest, AStopAtEveryPollingPointLeavesSoundBoundsAndAUsableSolver) {
  for (const std::uint64_t seed : Seeds(6)) {
    const NoisyPair models({.seed = seed,
                            .states = 3,
                            .actions = 1,
                            .choices = 1,
                            .support = seed % 2 == 0 ? 2U : 3U});
    const KantorovichOptions options = {kWithDistance[seed % 3], seed < 4 ? 1 : Rational(9, 10)};
    const KantorovichAnswers answers(models.left, models.right, options);
    int n = 0;
    for (int asked = 1; asked > n - 1; ++n) {
      KantorovichSolver solver(models.left, models.right, options);
      asked = 0;
      const std::vector<Bounds> all =
          solver.Distances(answers.pairs, {.progress = [](const Progress&) {},
                                           .progress_interval = {},
                                           .cancelled = [&] { return asked++ == n; }});
      const std::vector<Bounds> later = solver.Distances(answers.pairs);
      for (std::size_t i = 0; i < all.size(); ++i) {
        const Rational& distance = answers.distances[i];
        ASSERT_TRUE(all[i].lower <= distance && distance <= all[i].upper) << seed << " " << n;
        ASSERT_EQ(all[i].interruption.has_value(), all[i].upper - all[i].lower > options.delta);
        ASSERT_EQ(answers.WrongBounds(later[i], distance), "") << seed << " " << n;
      }
    }
    EXPECT_GT(n, 10);
  }
}

TEST(KantorovichCallsTest, ASmallBudgetLeavesSoundBoundsAndAUsableSolver) {
  const NoisyPair models({.states = 70, .actions = 1, .choices = 1});
  const KantorovichOptions options = {.gamma = {4, 5}};
  const Bounds whole = KantorovichSolver(models.left, models.right, options).Distance();
  std::set<bool> outcomes;
  for (std::size_t bytes = 1 << 10; bytes < 1 << 22; bytes += bytes / 2) {
    KantorovichSolver solver(models.left, models.right, options);
    const Bounds bounds = solver.Distance({}, {.memory = bytes});
    outcomes.insert(bounds.interruption.has_value());
    EXPECT_TRUE(Overlap(bounds, whole)) << bytes;
    EXPECT_TRUE(!bounds.interruption || bounds.interruption->kind() == ErrorKind::kOutOfMemory);
    EXPECT_LE(solver.statistics().peak_memory, bytes);
    const Bounds later = solver.Distance();
    EXPECT_TRUE(Overlap(later, whole) && later.upper - later.lower <= options.delta) << bytes;
  }
  EXPECT_EQ(outcomes.size(), 2);
}

TEST(KantorovichCallsTest, RefusesBadOptionsAndStates) {
  const Model model = Parsed("init s\nreward a: s = 1\nreward b: s = 2\ns -> s\n");
  const Rational half = {1, 2};
  for (const KantorovichOptions& options :
       std::vector<KantorovichOptions>{{.relation = Relation::kAprioriSimulation},
                                       {.relation = Relation::kAprioriBisimulation},
                                       {.gamma = 0},
                                       {.gamma = {3, 2}},
                                       {.delta = 0},
                                       {.delta = -1},
                                       {.observation = {.rewards = {"a"}}},
                                       {.gamma = half, .observation = {.rewards = {"a", "b"}}},
                                       {.gamma = half, .observation = {.rewards = {"unknown"}}}}) {
    EXPECT_EQ(FaultOf([&] { KantorovichSolver(model, options); }), ErrorKind::kInvalidArgument);
  }
  KantorovichSolver solver(model);
  const KantorovichTable table = solver.AllDistances();
  EXPECT_EQ(FaultOf([&] { solver.Distance(); }), ErrorKind::kInvalidArgument);
  for (const State unknown : {Left(1), Right(0)}) {
    EXPECT_EQ(FaultOf([&] { solver.Distance(StatePair(Left(0), unknown)); }),
              ErrorKind::kInvalidArgument);
    EXPECT_EQ(FaultOf([&] { table.At(unknown, Left(0)); }), ErrorKind::kInvalidArgument);
  }
}

void ExpectSameKantorovichTable(const Model& model) {
  const KantorovichOptions options = {.gamma = {1, 2}, .delta = {1, 1000}};
  KantorovichSolver solver(model, options);
  const KantorovichTable one = solver.AllDistances({.threads = 1});
  const KantorovichTable three = KantorovichSolver(model, options).AllDistances({.threads = 3});
  EXPECT_GT(solver.statistics().candidates, internal::kantorovich::kLeastPairsOfSharedCycle);
  for (const auto& [s, t] : AllPairs(model.state_count()))
    ASSERT_EQ(one.DoublesAt(Left(s), Left(t)), three.DoublesAt(Left(s), Left(t))) << s << " " << t;
}

// Rings of states, each of which ends in the goal with a probability of its own. Two rings of
// coprime sizes make one cycle of pairs.
Model Rings(const std::vector<StateId>& sizes) {
  ModelBuilder builder;
  const StateId goal = builder.AddState();
  builder.AddLabel(goal, "goal");
  builder.AddInitial(goal);
  for (StateId first = goal + 1; const StateId size : sizes) {
    for (StateId i = 0; i < size; ++i) builder.AddState();
    for (StateId i = 0; i < size; ++i) {
      const Rational ends = {first + i, 1000};
      builder.AddChoice(first + i, {"", {{goal, ends}, {first + (i + 1) % size, 1 - ends}}});
    }
    first += size;
  }
  return builder.Build();
}

TEST(ThreadsTest, KantorovichBoundsAreTheSameOnALargeCycle) {
  static_assert(std::size_t{129} * 128 >= internal::kantorovich::kLeastPairsOfSharedCycle);
  ExpectSameKantorovichTable(Rings({129, 128}));
}

TEST(ThreadsTest, KantorovichBoundsAreTheSameOnManySmallCycles) {
  ExpectSameKantorovichTable(Rings(std::vector<StateId>(37, 5)));
}

TEST(ThreadsTest, KantorovichBoundsAreTheSameWithoutCycles) {
  std::string text = "init 0\nlabel goal: g\nx -> x\n";
  for (int s = 0; s < 185; ++s)
    text += std::to_string(s) + " -> g: " + std::to_string(s + 1) + "/1000, x: 1/2\n";
  ExpectSameKantorovichTable(Parsed(text));
}

}  // namespace
}  // namespace epsim::test
