#include <gtest/gtest.h>

#include <thread>

#include "base/large.h"
#include "tests/oracle/samples.h"

namespace epsim::test {
namespace {

// Stops the call at its n-th polling point.
Limits StopAt(std::size_t n) {
  std::stop_source source;
  return {.stop = source.get_token(),
          .progress =
              [source, n](const Progress&) mutable {
                if (n-- == 0) source.request_stop();
              },
          .progress_interval = {}};
}

TEST(LimitsTest, AStopAtEveryPollingPointLeavesSoundBoundsAndAUsableSolver) {
  for (const std::uint64_t seed : Seeds(6)) {
    const Model left =
        GenerateRandom({.seed = seed, .states = 6, .support = seed % 2 == 0 ? 2U : 5U});
    const Model right = AddNoise(left, {seed, {1, 10}});
    const Question question = {kWithDistance[seed % 3]};
    const Rational distance = Solver(left, right).Distance(question).upper;
    for (const Algorithm algorithm :
         {Algorithm::kLocal, Algorithm::kSweep, Algorithm::kBisection}) {
      std::size_t n = 0;
      for (bool stopped = true; stopped; ++n) {
        Solver solver(left, right);
        const Bounds bounds = solver.Distance(question, {algorithm}, StopAt(n));
        stopped = bounds.interruption.has_value();
        ASSERT_TRUE(bounds.lower <= distance && distance <= bounds.upper) << seed << " " << n;
        const Certificate certificate = solver.CertifyDistance(question);
        ASSERT_EQ(certificate.claim().value, distance) << seed << " " << n;
        ASSERT_EQ(Verify(certificate, left, right).reason, "") << seed << " " << n;
      }
      EXPECT_GT(n, 20);
    }
  }
}

TEST(LimitsTest, ACallbackThatCancelsOnlyOnceStopsThatCallAndNoOther) {
  const Model left = GenerateRandom({.seed = 1, .states = 6, .support = 5});
  const Model right = AddNoise(left, {1, {1, 10}});
  const Rational distance = Solver(left, right).Distance().upper;
  for (int n = 0;; ++n) {
    Solver solver(left, right);
    int asked = 0;
    const Bounds bounds = solver.Distance({}, {},
                                          {.progress = [](const Progress&) {},
                                           .progress_interval = {},
                                           .cancelled = [&] { return asked++ == n; }});
    ASSERT_EQ(bounds.interruption.has_value(), asked > n) << n;
    if (!bounds.interruption) {
      EXPECT_GT(n, 10);
      break;
    }
    ASSERT_EQ(bounds.interruption->kind(), ErrorKind::kStopped) << n;
    ASSERT_TRUE(bounds.lower <= distance && distance <= bounds.upper) << n;
    const Bounds later = solver.Distance();
    ASSERT_TRUE(later.exact() && later.upper == distance) << n;
  }
}

// Returns whether the sweep had come far enough to tell anything.
bool ExpectSoundSweep(const Model& model, const Question& question, const Rational& greatest,
                      const DistanceTable& whole, const Limits& limits) {
  try {
    Solver(model).AllDistances(greatest, question, {}, limits);
  } catch (const UnfinishedSweep& sweep) {
    std::map<Rational, std::uint64_t> histogram;
    for (const auto& [s, t] : AllPairs(model.state_count())) {
      std::optional<Rational> expected = whole.At(Left(s), Left(t));
      if (expected) ++histogram[*(expected = std::max(*expected, sweep.reached()))];
      EXPECT_EQ(sweep.table().At(Left(s), Left(t)), expected);
    }
    EXPECT_EQ(sweep.table().Histogram(), histogram);
    return true;
  } catch (const Error& error) {
    EXPECT_EQ(error.kind(), ErrorKind::kStopped);
  }
  return false;
}

TEST(LimitsTest, AStoppedSweepIsExactAboveThePointThatItReached) {
  for (const std::uint64_t seed : Seeds(6)) {
    const Model model = GenerateRandom({.seed = seed, .states = 9, .actions = 1, .support = 4});
    const Question question = {kWithDistance[seed % 3]};
    const Rational greatest = seed % 2 == 0 ? Rational(1) : Rational(3, 5);
    std::size_t polls = 0;
    const DistanceTable whole = Solver(model).AllDistances(
        greatest, question, {},
        {.progress = [&](const Progress&) { ++polls; }, .progress_interval = {}});
    std::vector<StatePair> pairs;
    for (const auto& [s, t] : AllPairs(9)) pairs.emplace_back(Left(s), Left(t));
    const std::vector<Bounds> exact = Solver(model).Distances(pairs, question);
    int unfinished = 0;
    int narrowed = 0;
    for (std::size_t n = 0; n < polls; n += 1 + polls / 40) {
      SCOPED_TRACE(testing::Message() << seed << " " << n);
      unfinished += ExpectSoundSweep(model, question, greatest, whole, StopAt(n)) ? 1 : 0;
      const std::vector<Bounds> all = Solver(model).Distances(pairs, question, {}, StopAt(n));
      for (std::size_t i = 0; i < all.size(); ++i) {
        ASSERT_TRUE(all[i].lower <= exact[i].upper && exact[i].upper <= all[i].upper);
        narrowed += all[i].interruption && all[i].upper < 1 ? 1 : 0;
      }
    }
    EXPECT_GT(unfinished, 0) << seed;
    EXPECT_GT(narrowed, 0) << seed;
  }
}

TEST(LimitsTest, FillingALargeTablePolls) {
  internal::Context stopped(StopAt(0));
  EXPECT_EQ(FaultOf([&] { internal::LargeVector<int>(1 << 22, 7, stopped); }), ErrorKind::kStopped);
  internal::Context unlimited;
  EXPECT_TRUE(internal::LargeVector<int>(1'500'000, 7, unlimited) == std::vector(1'500'000, 7));
}

TEST(LimitsTest, AskingAgainGoesOnFromWhereItStopped) {
  const Model left = GenerateRandom({.states = 200});
  const Model right = AddNoise(left, {});
  Solver solver(left, right);
  std::size_t calls = 1;
  while (solver.Distance({}, {}, StopAt(500)).interruption) ASSERT_LT(++calls, 100);
  EXPECT_GT(calls, 2);
  EXPECT_EQ(solver.Distance().upper, Solver(left, right).Distance().upper);
}

TEST(LimitsTest, EachLimitIsNamed) {
  const Model model = GenerateRandom({.states = 300});
  const std::vector<std::pair<Limits, ErrorKind>> cases = {
      {StopAt(0), ErrorKind::kStopped},
      {{.time = std::chrono::seconds(0)}, ErrorKind::kTimedOut},
      {{.memory = 1000}, ErrorKind::kOutOfMemory}};
  for (const auto& entry : cases) {
    const Limits& limits = entry.first;
    Solver solver(model, model);
    const Verdict verdict = solver.Check(0, {}, limits);
    EXPECT_EQ(verdict.outcome, Verdict::Outcome::kUnknown);
    EXPECT_EQ(verdict.interruption.value().kind(), entry.second);
    EXPECT_EQ(FaultOf([&] { solver.AllDistances(1, {}, {}, limits); }), entry.second);
    EXPECT_EQ(FaultOf([&] { Minimize(model, {}, limits); }), entry.second);
    EXPECT_EQ(FaultOf([&] { ComposeParallel(model, model, limits); }), entry.second);
    EXPECT_TRUE(solver.Check(0).related());
  }
}

TEST(LimitsTest, EveryMemoryBudgetLeavesSoundBoundsAndAUsableSolver) {
  const Model left = GenerateRandom({.states = 40, .support = 8});
  const Model right = AddNoise(left, {});
  Solver unlimited(left, right);
  const Rational distance = unlimited.Distance().upper;
  for (std::size_t part = 0; part <= 40; ++part) {
    Solver solver(left, right);
    const Bounds bounds =
        solver.Distance({}, {}, {.memory = unlimited.statistics().peak_memory * part / 40});
    ASSERT_TRUE(bounds.lower <= distance && distance <= bounds.upper) << part;
    ASSERT_EQ(solver.Distance().upper, distance) << part;
  }
}

TEST(LimitsTest, TheAprioriSearchObeysTheStopToken) {
  std::vector<std::uint64_t> weights;
  for (std::uint64_t i = 0; i < 60; ++i) weights.push_back(2000 + 2 * i);
  const Model model = GenerateSubsetSum(weights, 61'001);
  const Verdict verdict =
      Solver(model).Check(0, About(0, 1, Relation::kAprioriSimulation), StopAt(20'000));
  EXPECT_EQ(verdict.interruption.value().kind(), ErrorKind::kStopped);
}

TEST(LimitsTest, ASolverRefusesToBeAskedOrEditedByItsOwnCallback) {
  const Model left = GenerateRandom({});
  const Model right = AddNoise(left, {});
  const Rational distance = Solver(left, right).Distance().upper;
  Solver solver(left, right);
  solver.Push();
  solver.ReplaceChoice(Left(0), 0, left.Choices(0)[0]);
  const std::vector<std::function<void()>> calls = {[&] { solver.Distance(); },
                                                    [&] { solver.CertifyDistance(); },
                                                    [&] { solver.RemoveChoice(Left(0), 0); },
                                                    [&] { solver.AddState(Side::kLeft); },
                                                    [&] { solver.Push(); },
                                                    [&] { solver.Pop(); }};
  const Limits careless = {.progress = [&](const Progress&) { calls[0](); },
                           .progress_interval = {}};
  EXPECT_EQ(FaultOf([&] { solver.Distance({}, {}, careless); }), ErrorKind::kInvalidArgument);

  std::size_t reports = 0;
  const auto meddle = [&](const Progress&) {
    EXPECT_EQ(FaultOf(calls[reports++ % calls.size()]), ErrorKind::kInvalidArgument);
    EXPECT_EQ(solver.Choices(Left(0)), left.Choices(0));
  };
  EXPECT_EQ(solver.Distance({}, {}, {.progress = meddle, .progress_interval = {}}).upper, distance);
  EXPECT_GE(reports, calls.size());
}

class BackwardExecutor : public Executor {
 public:
  void Run(std::size_t count, const std::function<void(std::size_t)>& task) override {
    runs += count > 1 ? 1 : 0;
    while (count > 0) task(--count);
  }
  int runs = 0;  // Those with several tasks.
};

std::string Answers(const Model& left, const Model& right, const Limits& limits) {
  testing::Message answers;
  for (const Relation relation : {Relation::kBisimulation, Relation::kSimulation}) {
    Solver solver(left, right);
    for (const auto& [distance, count] :
         solver.AllDistances(1, {relation}, {}, limits).Histogram()) {
      answers << distance << ":" << count << " ";
    }
    answers << solver.AllRelated({1, 5}, {relation}, limits).size() << " "
            << solver.Distance({relation}, {}, limits).upper << " "
            << solver.Distance({relation}, {Algorithm::kBisection}, limits).upper;
  }
  const Minimized small = Minimize(right, {.epsilon = {1, 5}}, limits);
  return (answers << small.distance << testing::PrintToString(small.state_map)).GetString();
}

TEST(ThreadsTest, NoAnswerDependsOnThem) {
  for (const RandomOptions& options :
       {RandomOptions{.states = 200, .actions = 1, .choices = 1, .denominator = 10},
        RandomOptions{
            .states = 60, .actions = 1, .choices = 1, .support = 12, .denominator = 20}}) {
    const Model left = GenerateRandom(options);
    const Model right = AddNoise(left, {.amount = {1, 10}});
    const std::string alone = Answers(left, right, {.threads = 1});
    EXPECT_EQ(Answers(left, right, {.threads = 2}), alone);
    EXPECT_EQ(Answers(left, right, {.threads = 8}), alone);
    BackwardExecutor executor;
    EXPECT_EQ(Answers(left, right, {.threads = 3, .executor = &executor}), alone);
    EXPECT_GT(std::exchange(executor.runs, 0), 0);
    EXPECT_EQ(Answers(left, right, {.executor = &executor}), alone);
    EXPECT_GT(executor.runs, 0);
  }
}

TEST(ThreadsTest, TheShortcutAndTheSieveShareTheirWork) {
  const Model large = GenerateRandom({.states = 40'000, .choices = 1, .denominator = 1000});
  Solver editor(large);
  Choice halved = large.Choices(39'000)[0];
  for (Transition& step : halved.distribution) step.probability = step.probability / 2;
  editor.ReplaceChoice(Left(39'000), 0, halved);
  Solver namesakes(large, editor.model(Side::kLeft));
  namesakes.Distance({.states = StatePair(Left(39'000), Right(39'000))}, {}, {.threads = 3});
  EXPECT_EQ(namesakes.statistics().shortcuts, 1);

  const Model small = GenerateRandom({.states = 300, .actions = 1, .labels = 1});
  std::array<std::uint64_t, 2> pairs = {};
  for (const std::size_t more : {0U, 1U}) {
    Solver solver(small, {.tuning = {.block_relation = false}});
    pairs.at(more) =
        solver.AllRelated({1, 10}, {Relation::kSimulation}, {.threads = 1 + 2 * more}).size();
    EXPECT_EQ(solver.statistics().sieves, 1);
  }
  EXPECT_EQ(pairs[0], pairs[1]);
}

// Each state has `copies` bisimilar ones, among which its predecessors pick at random.
Model Unfolded(const Model& model, StateId copies) {
  const auto count = static_cast<StateId>(model.state_count());
  Dice dice(1);
  ModelBuilder builder;
  for (StateId s = 0; s < count * copies; ++s) builder.AddState();
  for (StateId s = 0; s < count * copies; ++s) {
    for (const std::string& label : model.Labels(s % count)) builder.AddLabel(s, label);
    for (Choice& choice : model.Choices(s % count)) {
      for (Transition& step : choice.distribution) step.target += count * dice.Below(copies);
      builder.AddChoice(s, choice);
    }
  }
  return builder.Build();
}

// A round of partition refinement is shared only if it has some thousands of states that a cycle
// leads to.
TEST(ThreadsTest, ALargeQuotientDoesNotDependOnThem) {
  constexpr StateId kStates = 1500;
  const Model core =
      GenerateRandom({.states = kStates, .actions = 1, .choices = 1, .denominator = 3});
  const Model model = Unfolded(core, 16);
  const Minimized small = Minimize(core);
  ASSERT_GT(small.model.state_count(), kStates / 2);
  BackwardExecutor executor;
  for (const Limits& limits : {Limits{.threads = 1}, Limits{.threads = 2}, Limits{.threads = 8},
                               Limits{.threads = 3, .executor = &executor}}) {
    const Minimized large = Minimize(model, {}, limits);
    ASSERT_EQ(large.model.state_count(), small.model.state_count()) << limits.threads;
    for (StateId s = 0; s < model.state_count(); ++s) {
      ASSERT_EQ(large.state_map[s], small.state_map[s % kStates]) << limits.threads;
    }
    for (StateId s = 0; s < small.model.state_count(); ++s) {
      ASSERT_EQ(large.model.Choices(s), small.model.Choices(s)) << limits.threads;
    }
  }
  EXPECT_GT(executor.runs, 2);
}

TEST(ThreadsTest, SolversMayShareTheirModels) {
  const Model left = GenerateRandom({.states = 100});
  const Model right = AddNoise(left, {});
  std::array<Rational, 4> distances;
  {
    std::vector<std::jthread> threads;
    threads.reserve(distances.size());
    for (Rational& distance : distances) {
      threads.emplace_back([&] {
        Solver solver(left, right);
        solver.ReplaceChoice(Right(0), 0, left.Choices(0)[0]);
        distance = solver.CertifyDistance().claim().value;
      });
    }
  }
  EXPECT_GT(distances[0], 0);
  EXPECT_EQ(std::ranges::count(distances, distances[0]), 4);
}

}  // namespace
}  // namespace epsim::test
