// Seeded sequences of calls on one solver, against the oracle and a fresh solver.
#include <gtest/gtest.h>

#include "tests/oracle/samples.h"

namespace epsim::test {
namespace {

// Each call draws all that it needs from its own seed, so any part of a
// sequence is a sequence too.
using Calls = std::vector<std::uint64_t>;

class Replay {
 public:
  explicit Replay(std::uint64_t seed)
      : shape_({.full = seed % 2 == 0}),
        truth_(Sample(seed, shape_)),
        solver_(ModelOf(truth_),
                {.tuning = seed % 4 == 0 ? kTunings[seed / 4 % kTunings.size()] : Tuning()}) {}

  // Returns false at a wrong answer.
  bool Call(Dice dice) {
    const StateId s = dice.Below(truth_.size());
    if (dice.OneIn(12)) return AskApriori(dice, s % 3, dice.Below(truth_.size()));
    if (dice.OneIn(2))
      return Ask(dice, About(s % 3, dice.Below(truth_.size()), kWithDistance[dice.Below(4) % 3]));
    Edit(dice, s);
    return true;
  }

 private:
  void Edit(Dice& dice, StateId s) {
    std::vector<oracle::Step>& steps = truth_.states[s].steps;
    const std::vector<oracle::Step>& others = truth_.states[dice.Below(truth_.size())].steps;
    // A copied choice can merge classes, and a new one split them.
    const oracle::Step step =
        dice.OneIn(2) && !others.empty() ? others[0] : SampleStep(dice, truth_, shape_);
    const std::size_t index = steps.empty() ? 0 : dice.Below(steps.size());
    const std::uint32_t kind = dice.Below(10);
    if (kind < 3 && !steps.empty()) {
      solver_.ReplaceChoice(Left(s), index, ChoiceOf(truth_, steps[index] = step));
    } else if (kind == 3 && !steps.empty()) {
      solver_.RemoveChoice(Left(s), index);
      steps.erase(steps.begin() + static_cast<std::ptrdiff_t>(index));
    } else if (kind <= 4) {
      solver_.AddChoice(Left(s), ChoiceOf(truth_, steps.emplace_back(step)));
    } else if (kind == 5) {
      const bool had = truth_.states[s].labels.erase("goal") != 0;
      if (!had) truth_.states[s].labels.insert("goal");
      solver_.SetLabel(Left(s), "goal", !had);
    } else if (kind == 6) {
      solver_.AddState(Side::kLeft);
      truth_.states.emplace_back();
    } else if (kind == 7 || pushed_.empty()) {
      solver_.Push();
      pushed_.push_back(truth_);
    } else {
      solver_.Pop();
      truth_ = pushed_.back();
      pushed_.pop_back();
    }
  }

  bool Ask(Dice& dice, const Question& question) {
    const auto [s, t] = question.states.value();
    const Rational distance =
        ValueOf(truth_, Distances(truth_, KindOf(question.relation))[s.id][t.id]);
    const Rational epsilon(dice.Below(12), 24);
    switch (dice.Below(8)) {
      case 0:
        return solver_.Check(epsilon, question).related() == (distance <= epsilon);
      case 1:
        return solver_.AllDistances(1, question).At(s, t) == distance;
      case 2:
        return IsExplained(question, epsilon) == (distance > epsilon);
      case 3: {
        const Certificate certificate = solver_.CertifyDistance(question);
        return certificate.claim().value == distance &&
               Verify(certificate, solver_.model(Side::kLeft)).valid;
      }
      case 4: {
        std::stop_source source;
        const auto count_down = [&, left = dice.Below(60)](const Progress&) mutable {
          if (left-- == 0) source.request_stop();
        };
        const Bounds bounds = solver_.Distance(
            question, {},
            {.stop = source.get_token(), .progress = count_down, .progress_interval = {}});
        return bounds.lower <= distance && distance <= bounds.upper;
      }
      default:
        return solver_.Distance(question).upper == distance &&
               Solver(solver_.model(Side::kLeft)).Distance(question).upper == distance;
    }
  }

  bool AskApriori(Dice& dice, StateId s, StateId t) {
    const Question question = About(s, t, kAllRelations[3 + dice.Below(2)]);
    const Rational epsilon(dice.Below(12), 24);
    return solver_.Check(epsilon, question).related() ==
           Solver(ModelOf(truth_)).Check(epsilon, question).related();
  }

  bool IsExplained(const Question& question, const Rational& epsilon) {
    const std::optional<Explanation> explanation = solver_.Explain(epsilon, question);
    if (!explanation) return false;
    auto [s, t] = question.states.value();
    if (!explanation->holds_in_first) std::swap(s, t);
    const Model model = ModelOf(truth_);
    return Evaluate(model, explanation->formula).holds[s.id] &&
           !Evaluate(model, explanation->formula, {epsilon}).holds[t.id];
  }

  SampleShape shape_;
  oracle::Automaton truth_;
  Solver solver_;
  std::vector<oracle::Automaton> pushed_;
};

bool Replays(std::uint64_t seed, const Calls& calls) {
  Replay replay(seed);
  try {
    return std::ranges::all_of(calls, [&](std::uint64_t call) { return replay.Call(Dice(call)); });
  } catch (const std::exception&) {
    return false;
  }
}

template <class Fails>
Calls Shrunk(Calls calls, Fails fails) {
  for (std::size_t i = calls.size(); i-- > 0;) {
    Calls shorter = calls;
    shorter.erase(shorter.begin() + static_cast<std::ptrdiff_t>(i));
    if (fails(shorter)) calls = shorter;
  }
  return calls;
}

TEST(EditTest, AnySequenceOfCallsGivesTheAnswersOfTheOracle) {
  for (const std::uint64_t seed : Seeds(60)) {
    Calls calls(60);
    for (std::uint64_t i = 0; i < calls.size(); ++i) calls[i] = 100 * seed + i;
    ASSERT_TRUE(Replays(seed, calls))
        << "the shortest failure: Replays(" << seed << ", "
        << testing::PrintToString(
               Shrunk(calls, [&](const Calls& part) { return !Replays(seed, part); }))
        << ")";
  }
}

// Envelopes outlast only edits like these, and are made only for larger models.
TEST(EditTest, SmallShiftsOfMassGiveTheAnswersOfAFreshSolver) {
  for (const std::uint64_t seed : Seeds(12)) {
    const Model model = GenerateRandom({.seed = seed,
                                        .states = 60,
                                        .actions = 1,
                                        .choices = 1 + static_cast<std::uint32_t>(seed % 2),
                                        .denominator = 8});
    const Model noisy = AddNoise(model, {seed, {1, 50}});
    Solver solver(model, noisy);
    Dice dice(seed);
    for (int round = 0; round < 25; ++round) {
      solver.Push();
      const State state = {dice.OneIn(2) ? Side::kLeft : Side::kRight, dice.Below(60)};
      Choice choice = solver.Choices(state)[0];
      const Rational moved = std::min(choice.distribution.front().probability,
                                      Rational(dice.Below(dice.OneIn(4) ? 8 : 3), 50));
      choice.distribution.push_back(
          {dice.OneIn(4) ? dice.Below(60) : choice.distribution.back().target, moved});
      choice.distribution.front().probability = choice.distribution.front().probability - moved;
      solver.ReplaceChoice(state, 0, choice);

      const Question question = {kWithDistance[seed / 2 % 3],
                                 StatePair(Left(dice.Below(4)), Right(dice.Below(4)))};
      Solver fresh(solver.model(Side::kLeft), solver.model(Side::kRight));
      const Rational distance = fresh.Distance(question, {Algorithm::kSweep}).upper;
      ASSERT_EQ(solver.Distance(question).upper, distance) << seed << " " << round;
      if (const auto why = solver.ExplainDistance(question)) {
        auto [s, t] = question.states.value();
        if (!why->holds_in_first) std::swap(s, t);
        ASSERT_TRUE(Evaluate(solver.model(s.side), why->formula).holds[s.id]);
        ASSERT_FALSE(Evaluate(solver.model(t.side), why->formula, {why->epsilon}).holds[t.id]);
      }
      if (!dice.OneIn(4)) solver.Pop();
    }
  }
}

// A restart in the middle of the second direction starts the first again.
TEST(EditTest, RestartsGiveTheAnswersOfAFreshSolverForEveryRelation) {
  std::uint64_t restarts = 0;
  for (const std::uint64_t seed : Seeds(12)) {
    constexpr StateId kStates = 120;
    const Model model = GenerateRandom(
        {.seed = seed, .states = kStates, .actions = 1, .choices = 2, .denominator = 50});
    Solver solver(model, AddNoise(model, {seed, {1, 5}}));
    Dice dice(seed);
    for (std::size_t round = 0; round < 6; ++round) {
      const Question question = {seed % 3 == 0 ? kWithDistance[round % 3] : Relation::kTwoWay,
                                 StatePair(Left(dice.Below(2)), Right(dice.Below(2)))};
      const Bounds bounds = solver.Distance(question, {}, {.time = std::chrono::minutes(1)});
      Solver fresh(solver.model(Side::kLeft), solver.model(Side::kRight));
      ASSERT_TRUE(bounds.exact()) << seed << " " << round;
      ASSERT_EQ(bounds.upper, fresh.Distance(question).upper) << seed << " " << round;
      const State state = Left(dice.Below(kStates));
      solver.AddChoice(state, {solver.Choices(state)[0].action, {{dice.Below(kStates), 1}}});
    }
    restarts += solver.statistics().restarts;
  }
  EXPECT_GT(restarts, 5);
}

TEST(EditTest, AFailureShrinksToTheCallsThatCauseIt) {
  const auto fails = [](const Calls& calls) {
    return std::ranges::count(calls, 2) + std::ranges::count(calls, 5) == 2;
  };
  EXPECT_EQ(Shrunk({1, 2, 3, 4, 5, 6}, fails), (Calls{2, 5}));
}

TEST(EditTest, AnInvalidEditThrowsAndChangesNothing) {
  const Model model = Parsed("init s\ns a -> s: 1/2\n");
  Solver solver(model, model);
  const std::vector<std::function<void()>> edits = {
      [&] { solver.AddChoice(Right(1), {"a"}); },
      [&] {
        solver.AddChoice(Right(0), {"a", {{1, 1}}});
      },
      [&] {
        solver.AddChoice(Right(0), {"a", {{0, {3, 4}}, {0, {1, 2}}}});
      },
      [&] {
        solver.ReplaceChoice(Right(0), 0, {"a", {{0, -1}}});
      },
      [&] { solver.ReplaceChoice(Right(0), 1, {"a"}); },
      [&] { solver.RemoveChoice(Right(0), 1); },
      [&] { solver.SetLabel(Right(1), "goal", true); },
      [&] { solver.Pop(); }};
  for (const auto& edit : edits) {
    EXPECT_EQ(FaultOf(edit), ErrorKind::kInvalidArgument);
    EXPECT_EQ(solver.Choices(Right(0)), model.Choices(0));
    EXPECT_EQ(solver.Distance().upper, 0);
  }
}

TEST(EditTest, NoNameCanPassForAnObservedReward) {
  Solver solver(Parsed("init s\nreward cost: s = 2\ns a -> s [cost = 3]"),
                Parsed("init s\ns a -> s"), {{.rewards = {"cost"}}});
  const Choice disguised = {"a[cost=3]", {{0, 1}}};
  EXPECT_EQ(FaultOf([&] { solver.SetLabel(Right(0), "cost=2", true); }), ErrorKind::kUnsupported);
  EXPECT_EQ(FaultOf([&] { solver.AddChoice(Right(0), disguised); }), ErrorKind::kUnsupported);
  EXPECT_EQ(FaultOf([&] { solver.ReplaceChoice(Right(0), 0, disguised); }),
            ErrorKind::kUnsupported);
  EXPECT_EQ(solver.Distance().upper, 1);
}

TEST(EditTest, ACertificateIsValidAfterTheLastUseOfARenamedActionHasGone) {
  Solver solver(Parsed("init s\ns send -> s"), Parsed("init s\ns tx -> s"),
                {{.rename = {{"tx", "send"}}}});
  solver.ReplaceChoice(Right(0), 0, {"send", {{0, {1, 2}}}});
  const Certificate certificate = solver.CertifyDistance();
  EXPECT_EQ(certificate.claim().value, Rational(1, 2));
  EXPECT_EQ(Verify(certificate, solver.model(Side::kLeft), solver.model(Side::kRight)).reason, "");
}

TEST(EditTest, ALocalEditOfALargeModelIsLittleWorkAndLeavesNoneBehind) {
  const Model model = GenerateRandom({.states = 2000, .denominator = 1000});
  Solver solver(model, AddNoise(model, {.amount = {1, 10}}));
  const Rational distance = solver.Distance().upper;
  const std::uint64_t fresh = solver.statistics().pairs_visited;
  for (StateId s = 0; s < 20; ++s) {
    solver.Push();
    solver.ReplaceChoice(Right(s), 0, model.Choices(s)[0]);
    EXPECT_LE(solver.Distance().upper, distance);
    solver.Pop();
  }
  EXPECT_EQ(solver.Distance().upper, distance);
  EXPECT_LT(solver.statistics().pairs_visited - fresh, fresh);
}

}  // namespace
}  // namespace epsim::test
