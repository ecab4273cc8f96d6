// Each strategy is forced, seen in its counter, and held against the oracle.
#include <gtest/gtest.h>

#include "tests/oracle/twins.h"

namespace epsim::test {
namespace {

struct Strategy {
  const char* name;
  bool Tuning::*is_on;
  std::uint64_t Statistics::*counter;
};

// Those that start on small models. The others have tests of their own.
constexpr std::array<Strategy, 11> kStrategies = {{
    {"envelope", &Tuning::envelope, &Statistics::envelopes},
    {"closed_forms", &Tuning::closed_forms, &Statistics::closed_forms},
    {"namesakes", &Tuning::namesakes, &Statistics::namesake_guesses},
    {"shape", &Tuning::shape, &Statistics::shape_guesses},
    {"hand_over", &Tuning::hand_over, &Statistics::hand_overs},
    {"kernels", &Tuning::kernels, &Statistics::vector_tests},
    {"sieve", &Tuning::sieve, &Statistics::sieves},
    {"attractors", &Tuning::attractors, &Statistics::attractors},
    {"killer_moves", &Tuning::killer_moves, &Statistics::killer_moves},
    {"rewinds", &Tuning::rewinds, &Statistics::rewinds},
    {"traps", &Tuning::traps, &Statistics::traps},
}};

Tuning Without(bool Tuning::*is_on, Tuning tuning = {}) {
  tuning.*is_on = false;
  return tuning;
}

// One pair of models with all its answers, to be put to solvers of any tuning.
class Exam {
 public:
  Exam(Twins twins, Relation relation)
      : twins_(std::move(twins)),
        relation_(relation),
        distances_(Distances(twins_.both, KindOf(relation))),
        cases_(CasesOf(twins_, relation, distances_, 2)) {}

  Statistics OnePair(const Tuning& tuning, const Limits& limits = {}) const {
    Solver solver = Fresh(tuning);
    for (const Case& known : cases_) {
      EXPECT_EQ(solver.Distance(known.question, {}, limits).upper, known.distance);
      EXPECT_EQ(WrongAnswer(solver, twins_, known), "");
    }
    return solver.statistics();
  }

  // Checks come first here, and each of them is above the last.
  void RisingChecks(const Tuning& tuning) const {
    Solver solver = Fresh(tuning);
    for (const Case& known : cases_) {
      for (const Rational& epsilon : {Rational(1, 96), Rational(1, 24), Rational(1, 2)}) {
        EXPECT_EQ(solver.Check(epsilon, known.question).related(), known.distance <= epsilon);
      }
    }
  }

  Statistics Evidence(const Tuning& tuning) const {
    Solver solver = Fresh(tuning);
    for (const Case& known : cases_) EXPECT_EQ(WrongEvidence(solver, twins_, known), "");
    return solver.statistics();
  }

  Statistics AllPairs(const Tuning& tuning) const {
    Solver solver = Fresh(tuning);
    EXPECT_EQ(WrongTable(solver, twins_, relation_, distances_, cases_[0].distance), "");
    return solver.statistics();
  }

 private:
  Solver Fresh(const Tuning& tuning) const {
    return {twins_.left, twins_.right, {.tuning = tuning}};
  }

  Twins twins_;
  Relation relation_;
  oracle::Table distances_;
  std::vector<Case> cases_;
};

// Labels and actions would tell most states apart, and leave the strategies nothing to do.
oracle::Automaton Featureless(oracle::Automaton automaton) {
  for (oracle::Node& state : automaton.states) {
    state.labels.clear();
    if (state.steps.empty()) state.steps.push_back({"a", {{0, automaton.one}}});
    for (oracle::Step& step : state.steps) step.action = "a";
  }
  automaton.states.back().labels = {"goal"};
  return automaton;
}

Exam MixedExam(std::uint64_t seed) {
  const oracle::Automaton sample = Sample(
      seed, {.states = 14, .most_choices = 1 + seed % 2, .least_targets = 2, .full = seed % 5 < 3});
  return {TwinsOf(seed % 4 == 0 ? sample : Featureless(sample), seed, seed % 7 < 4),
          kWithDistance[seed / 3 % 3]};
}

TEST(StrategyTest, EachIsCountedOnlyWhileItIsOnAndChangesNoAnswer) {
  std::map<std::string, std::uint64_t> uses;
  for (const std::uint64_t seed : Seeds(18)) {
    const Exam exam = MixedExam(seed);
    const std::array all_on = {exam.OnePair({}), exam.AllPairs({})};
    for (const auto& [name, is_on, counter] : kStrategies) {
      SCOPED_TRACE(testing::Message() << seed << ", without " << name);
      uses[name] += all_on[0].*counter + all_on[1].*counter;
      EXPECT_EQ(exam.OnePair(Without(is_on)).*counter + exam.AllPairs(Without(is_on)).*counter, 0);
    }
  }
  for (const auto& [name, count] : uses) EXPECT_GT(count, 0) << name;
}

// The switches that these questions do not reach have tests of their own.
TEST(StrategyTest, EvidenceHoldsWithEachSwitchOff) {
  std::map<std::string, std::uint64_t> uses;
  for (const std::uint64_t seed : Seeds(9)) {
    SCOPED_TRACE(seed);
    const Exam exam = MixedExam(seed);
    exam.Evidence({.quotient = false});
    for (const Tuning& base : {Tuning(), {.search = false}}) {
      const Statistics all_on = exam.Evidence(base);
      for (const auto& [name, is_on, counter] : kStrategies) {
        if (is_on == &Tuning::sieve) continue;  // It serves all pairs alone.
        uses[name] += all_on.*counter;
        if (all_on.*counter > 0) exam.Evidence(Without(is_on, base));
      }
    }
  }
  for (const auto& [name, count] : uses) EXPECT_GT(count, 0) << name;
}

TEST(StrategyTest, WithoutTheSearchRefinementGivesEveryAnswerAndItsEvidence) {
  constexpr Tuning kRefining = {.search = false};
  Statistics total;
  std::uint64_t candidates_without_reach = 0;
  for (const std::uint64_t seed : Seeds(18)) {
    SCOPED_TRACE(seed);
    const Exam exam = MixedExam(seed);
    const Statistics work = exam.OnePair(kRefining);
    EXPECT_EQ(work.namesake_guesses + work.shape_guesses, 0);
    total.hand_overs += work.hand_overs;
    total.vector_tests += work.vector_tests;
    total.candidates += work.candidates;
    candidates_without_reach += exam.OnePair(Without(&Tuning::reach, kRefining)).candidates;
    EXPECT_EQ(exam.OnePair(Without(&Tuning::kernels, kRefining)).vector_tests, 0);
    for (const Tuning& tuning : {kRefining, Without(&Tuning::envelope, kRefining)}) {
      exam.RisingChecks(tuning);
      exam.Evidence(tuning);
    }
    exam.OnePair(Without(&Tuning::hand_over, kRefining));
  }
  EXPECT_GT(total.hand_overs, 0);
  EXPECT_GT(total.vector_tests, 0);
  EXPECT_LT(total.candidates, candidates_without_reach);
}

// In a graph without cycles, or with few, each state gets only a range of partners.
TEST(StrategyTest, ReachKeepsEveryPairThatAnAnswerDependsOn) {
  for (const std::uint64_t seed : Seeds(60)) {
    SCOPED_TRACE(seed);
    oracle::Automaton automaton = Featureless(Sample(3 * seed, {.states = 10, .most_choices = 2}));
    Dice dice(seed);
    for (std::size_t s = 0; s < automaton.size(); ++s) {
      for (oracle::Step& step : automaton.states[s].steps) {
        for (const auto& [target, mass] : std::exchange(step.masses, {})) {
          const std::size_t ahead = std::min(s + 1 + target % 3, automaton.size() - 1);
          step.masses[seed % 2 == 0 && dice.OneIn(12) ? target : ahead] += mass;
        }
      }
    }
    Exam(TwinsOf(automaton, seed, true), kWithDistance[seed / 2 % 2])
        .OnePair({.envelope = false, .search = false});
  }
}

TEST(StrategyTest, WideFlowsAreReusedByBothEngines) {
  std::array<std::uint64_t, 2> reused = {};
  for (const std::uint64_t seed : Seeds(4)) {
    SCOPED_TRACE(seed);
    const oracle::Automaton sample =
        Sample(3 * seed, {.states = 8, .most_choices = 1, .least_targets = 8, .most_targets = 8});
    const Exam exam(TwinsOf(Featureless(sample), seed, true), kWithDistance[seed % 2]);
    for (const bool search : {false, true}) {
      const Tuning tuning = {
          .quotient = false, .envelope = false, .search = search, .hand_over = !search};
      reused[search ? 1 : 0] += exam.OnePair(tuning).networks_reused;
      EXPECT_EQ(exam.OnePair(Without(&Tuning::flow_reuse, tuning)).networks_reused, 0);
    }
  }
  EXPECT_GT(reused[0], 0);
  EXPECT_GT(reused[1], 0);
}

TEST(StrategyTest, TheQuotientLeavesFewerClasses) {
  const Exam exam(TwinsOf(Sample(3, {.states = 14, .most_targets = 1}), 3, true),
                  Relation::kBisimulation);
  EXPECT_LT(exam.OnePair({}).classes, exam.OnePair({.quotient = false}).classes);
}

}  // namespace
}  // namespace epsim::test
