// Models on demand, against ordinary solvers, which the other tests hold against the oracle.
#include <gmock/gmock.h>

#include "tests/oracle/hosts.h"
#include "tests/oracle/observed.h"
#include "tests/oracle/twins.h"

namespace epsim::test {
namespace {

using testing::HasSubstr;

// Two finite models, and a question about them both as they are and on demand.
struct HostedPair {
  explicit HostedPair(std::uint64_t seed)
      : dice(seed), hosted(seed % 3 == 0 ? 1 + dice.Below(2) : 3) {
    if (seed % 4 == 0) {
      const TwoModels two = SampleTwoModels(seed);
      models = {two.sides[0].Build(), two.sides[1].Build()};
      observation = SampleObservation(dice);
    } else if (seed % 4 == 1) {
      const Model model =
          GenerateRandom({.seed = seed, .states = 30, .actions = 1U + dice.Below(2), .support = 2});
      models = {model, AddNoise(model, {seed, {1, 5}})};
    } else {
      const oracle::Automaton sample = Sample(seed, {.states = 20, .full = seed % 8 < 4});
      const Twins twins =
          TwinsOf(seed % 8 == 2 ? Timed(sample, seed) : sample, seed, dice.OneIn(2));
      models = {twins.left, twins.right};
    }
    question.relation = kWithDistance[dice.Below(3)];
    question.combined = dice.OneIn(4);
    searches = seed % 7 > 2;
    const Side second = dice.OneIn(3) ? Side::kLeft : Side::kRight;
    if (dice.OneIn(2)) question.states = StatePair(AnyState(Side::kLeft), AnyState(second));
  }

  const Model& model(Side side) const { return models[side == Side::kLeft ? 0 : 1]; }
  bool IsHosted(Side side) const { return (hosted & (side == Side::kLeft ? 1U : 2U)) != 0; }
  State AnyState(Side side) { return {side, dice.Below(model(side).state_count())}; }
  State OfHost(State state) const {
    return {state.side, IsHosted(state.side) ? Scattered(state.id) : state.id};
  }
  StateId OfModel(State state) const {
    return IsHosted(state.side) ? Gathered(state.id) : state.id;
  }

  OnDemand Given(Side side, const OnDemandOptions& options = {}) const {
    return IsHosted(side) ? HostOf(model(side), options) : model(side);
  }
  Solver Plain() const { return {models[0], models[1], {observation}}; }
  Solver Hosted() const {
    return {Given(Side::kLeft), Given(Side::kRight), {observation, {.search = searches}}};
  }
  Question Asked() const {
    Question asked = question;
    if (asked.states) asked.states = {OfHost(asked.states->first), OfHost(asked.states->second)};
    return asked;
  }

  Dice dice;
  std::uint32_t hosted;  // A bit for each side.
  std::array<Model, 2> models;
  Observation observation;
  Question question;
  bool searches = true;  // Else it refines at once.
};

TEST(OnDemandTest, EveryCutEnclosesTheOrdinaryDistanceAndTheLastGivesIt) {
  int narrowed = 0;
  for (const std::uint64_t seed : Seeds(160)) {
    const HostedPair pair(seed);
    const Rational distance = pair.Plain().Distance(pair.question).upper;
    Solver solver = pair.Hosted();
    for (std::size_t states = 1;; states += 1 + states / 3) {
      const Bounds bounds = solver.Distance(pair.Asked(), {}, {.states = states});
      ASSERT_TRUE(bounds.lower <= distance && distance <= bounds.upper) << seed << " " << states;
      ASSERT_EQ(bounds.exact(), !bounds.interruption) << seed;
      if (bounds.exact()) break;
      ASSERT_EQ(bounds.interruption->kind(), ErrorKind::kTooManyStates) << seed;
      ASSERT_LE(solver.statistics().explored_states, states) << seed;
      narrowed += bounds.lower > 0 && bounds.upper < 1 ? 1 : 0;
    }
    ASSERT_EQ(pair.Hosted().Distance(pair.Asked()).upper, distance) << seed;
  }
  EXPECT_GT(narrowed, 20);
}

TEST(OnDemandTest, ChecksGiveTheOrdinaryVerdictsOnEveryCutThatGivesOne) {
  for (const std::uint64_t seed : Seeds(120)) {
    HostedPair pair(seed);
    const Rational distance = pair.Plain().Distance(pair.question).upper;
    if (seed % 5 == 0 && !pair.question.combined && !pair.models[0].HasDelays())
      pair.question.relation = kAllRelations[3 + pair.dice.Below(2)];
    if (seed % 5 == 1) pair.question.discount = Discount::Linear(50, 1 + pair.dice.Below(6));
    if (seed % 5 == 2) pair.question.discount = Discount::Exponential({49, 50}, 5);
    for (const Rational& epsilon : {distance, distance * Rational(99, 100), distance / 2}) {
      const bool related = pair.Plain().Check(epsilon, pair.question).related();
      Solver solver = pair.Hosted();
      Verdict verdict = solver.Check(epsilon, pair.Asked(), {.states = 1});
      for (std::size_t states = 2; verdict.interruption; states += states / 2)
        verdict = solver.Check(epsilon, pair.Asked(), {.states = states});
      ASSERT_EQ(verdict.related(), related) << seed;
    }
  }
}

// Whether the formula holds at a state of the question, or at the start of a whole model.
bool HoldsAt(const HostedPair& pair, const Explanation& explanation, bool is_first,
             const Rational& epsilon) {
  const std::optional<State> state = is_first ? explanation.start.first : explanation.start.second;
  const Evaluation evaluation = Evaluate(pair.model(state      ? state->side
                                                    : is_first ? Side::kLeft
                                                               : Side::kRight),
                                         explanation.formula, {epsilon, {}, pair.observation});
  return state ? evaluation.holds[pair.OfModel(*state)] : evaluation.holds_at_root.value();
}

bool LeadsTo(const HostedPair& pair, std::optional<State> from, std::optional<std::size_t> choice,
             State to) {
  const Model& model = pair.model(to.side);
  const Distribution targets =
      from ? model.Choices(pair.OfModel(*from)).at(choice.value()).distribution
           : model.initial_distributions().at(choice.value());
  return std::ranges::count(targets, pair.OfModel(to), &Transition::target) == 1;
}

TEST(OnDemandTest, AFormulaFromACutTellsTheWholeModelsApartAndItsPathIsTheirs) {
  int partial = 0;
  for (const std::uint64_t seed : Seeds(160)) {
    const HostedPair pair(seed);
    const Rational distance = pair.Plain().Distance(pair.question).upper;
    if (distance == 0) continue;
    Solver solver = pair.Hosted();
    std::optional<Explanation> explanation;
    for (std::size_t states = 1; !explanation; states += 1 + states / 2) {
      const auto fault = FaultOf([&] {
        explanation =
            (seed % 3 == 0 ? solver.ExplainDistance(pair.Asked(), {.states = states})
                           : solver.Explain(distance / 2, pair.Asked(), {.states = states}))
                .value();
      });
      ASSERT_TRUE(!fault || fault == ErrorKind::kTooManyStates) << seed;
    }
    ASSERT_TRUE(HoldsAt(pair, *explanation, explanation->holds_in_first, 0)) << seed;
    ASSERT_FALSE(HoldsAt(pair, *explanation, !explanation->holds_in_first, explanation->epsilon))
        << seed;
    ASSERT_TRUE(pair.question.relation == Relation::kTwoWay ||
                explanation->distance.value_or(distance) == distance)
        << seed;
    partial += explanation->distance ? 0 : 1;
    Position at = explanation->start;
    for (const PathStep& step : explanation->path) {
      ASSERT_TRUE(LeadsTo(pair, at.first, step.choices.first, *step.reached.first)) << seed;
      ASSERT_TRUE(LeadsTo(pair, at.second, step.choices.second, *step.reached.second)) << seed;
      at = step.reached;
    }
  }
  EXPECT_GT(partial, 10);
}

TEST(OnDemandTest, AWitnessHasOnlyRelatedPairsOfTheHostsStates) {
  for (const std::uint64_t seed : Seeds(40)) {
    const HostedPair pair(seed);
    Solver plain = pair.Plain();
    const Rational distance = plain.Distance(pair.question).upper;
    const std::optional<Witness> witness = pair.Hosted().FindWitness(distance, pair.Asked());
    ASSERT_EQ(witness.has_value(), plain.Check(distance, pair.question).related()) << seed;
    Question question = pair.question;
    if (question.relation == Relation::kTwoWay) question.relation = Relation::kSimulation;
    for (const Witness::Pair& each : witness.value_or(Witness()).pairs) {
      const auto [first, second] = each.states;
      if (!first) continue;
      question.states = {{first->side, pair.OfModel(*first)},
                         {second->side, pair.OfModel(*second)}};
      ASSERT_TRUE(plain.Check(distance, question).related()) << seed;
    }
  }
}

TEST(OnDemandTest, EveryCutEnclosesTheKantorovichDistance) {
  int narrowed = 0;
  for (const std::uint64_t seed : Seeds(100)) {
    HostedPair pair(seed);
    KantorovichOptions options = {.relation = pair.question.relation,
                                  .gamma = seed % 3 == 1 ? Rational(1) : Rational(3, 4),
                                  .delta = {1, 1000},
                                  .observation = pair.observation,
                                  .relative = seed % 7 == 0};
    std::vector<std::string>& rewards = options.observation.rewards;
    rewards.resize(std::min<std::size_t>(rewards.size(), options.gamma == 1 ? 0 : 1));
    // The actions of states that no run reaches would count, and a host never tells of those.
    if (!rewards.empty()) options.observation.missing = MissingAction::kFail;
    KantorovichSolver plain(pair.models[0], pair.models[1], options);
    OnDemandOptions declared;
    // The samples have no negative rewards.
    for (const std::string& name : rewards)
      declared.reward_ranges[name] = {0, plain.top() * (1 - options.gamma)};
    KantorovichSolver solver(pair.Given(Side::kLeft, declared), pair.Given(Side::kRight, declared),
                             options);
    ASSERT_EQ(solver.top(), plain.top()) << seed;
    const Bounds ordinary = plain.Distance(pair.question.states);
    for (std::size_t states = 1;; states += 1 + states / 2) {
      const Bounds bounds = solver.Distance(pair.Asked().states, {.states = states});
      ASSERT_TRUE(bounds.lower <= ordinary.upper && ordinary.lower <= bounds.upper)
          << seed << " " << states;
      ASSERT_TRUE(bounds.interruption || bounds.upper - bounds.lower <=
                                             options.delta * (options.relative ? bounds.lower : 1))
          << seed;
      if (!bounds.interruption || bounds.interruption->kind() == ErrorKind::kTooLarge) break;
      narrowed += bounds.lower > 0 && bounds.upper < solver.top() ? 1 : 0;
    }
  }
  EXPECT_GT(narrowed, 20);
}

TEST(OnDemandTest, AStopAtAnyPollingPointLeavesSoundBoundsAndAUsableSolver) {
  for (const std::uint64_t seed : Seeds(12)) {
    const HostedPair pair(seed);
    const Rational distance = pair.Plain().Distance(pair.question).upper;
    for (int polls = 0, left = 0; left <= 0; polls += 1 + polls / 4) {
      Solver solver = pair.Hosted();
      left = polls;
      const Bounds bounds = solver.Distance(pair.Asked(), {},
                                            {.progress = [&](const Progress&) { --left; },
                                             .progress_interval = {},
                                             .cancelled = [&] { return left < 0; }});
      ASSERT_TRUE(bounds.lower <= distance && distance <= bounds.upper) << seed << " " << polls;
      const Bounds later = solver.Distance(pair.Asked());
      ASSERT_TRUE(later.exact() && later.upper == distance) << seed << " " << polls;
    }
  }
}

TEST(OnDemandTest, EditsGiveTheAnswersOfOrdinaryModels) {
  for (const std::uint64_t seed : Seeds(24)) {
    HostedPair pair(4 * seed + 1);
    Solver plain = pair.Plain();
    Solver solver = pair.Hosted();
    const KantorovichOptions options = {.gamma = {1, 2}};
    KantorovichSolver metric(pair.Given(Side::kLeft), pair.Given(Side::kRight), options);
    const Rational before = solver.Distance(pair.Asked()).upper;
    solver.Push();
    for (int round = 0; round < 4; ++round) {
      const State state = pair.AnyState(pair.dice.OneIn(2) ? Side::kLeft : Side::kRight);
      Choice choice = plain.Choices(state).at(0);
      choice.distribution[0].target = pair.AnyState(state.side).id;
      plain.ReplaceChoice(state, 0, choice);
      plain.SetLabel(state, "new", round == 3);
      if (pair.IsHosted(state.side)) choice.distribution = Scattered(choice.distribution);
      solver.ReplaceChoice(pair.OfHost(state), 0, choice);
      solver.SetLabel(pair.OfHost(state), "new", round == 3);
      ASSERT_EQ(solver.Distance(pair.Asked()).upper, plain.Distance(pair.question).upper) << seed;
      metric.ReplaceChoice(pair.OfHost(state), 0, choice);
      metric.SetLabel(pair.OfHost(state), "new", round == 3);
      const Bounds found = metric.Distance();
      const Bounds wanted =
          KantorovichSolver(plain.model(Side::kLeft), plain.model(Side::kRight), options)
              .Distance();
      ASSERT_TRUE(found.lower <= wanted.upper && wanted.lower <= found.upper) << seed;
    }
    solver.Pop();
    ASSERT_EQ(solver.Distance(pair.Asked()).upper, before) << seed;
  }
}

TEST(OnDemandTest, OnInfiniteWalksTheBoundsEncloseThoseOfADeepCut) {
  for (const std::uint64_t seed : Seeds(6)) {
    Dice dice(seed);
    const Rational up(30 + dice.Below(30), 100);
    const Rational other = up + Rational(1 + dice.Below(5), 100);
    const KantorovichOptions options = {.gamma = {4, 5}, .delta = {1, 1000}};
    const Bounds deep = KantorovichSolver(WalkAt(up, 150).Whole(), WalkAt(other, 150).Whole(),
                                          {.gamma = options.gamma, .delta = {1, 1'000'000'000}})
                            .Distance();
    const OnDemand walk = WalkAt(up);
    const Bounds bounds = KantorovichSolver(walk, WalkAt(other), options).Distance();
    EXPECT_FALSE(bounds.interruption);
    EXPECT_TRUE(bounds.lower <= deep.lower && deep.upper <= bounds.upper) << seed;
    EXPECT_LE(bounds.upper - bounds.lower, options.delta);
    EXPECT_LT(walk.explored_count(), 70);

    const Bounds epsilon = Solver(walk, WalkAt(other)).Distance({}, {}, {.states = 100});
    EXPECT_EQ(epsilon.lower, other - up);
    EXPECT_THAT(epsilon.interruption.value().what(), HasSubstr("limit of 100 states"));
    const Question discounted = {.discount = Discount::Linear(20)};
    EXPECT_EQ(Solver(walk, WalkAt(other)).Distance(discounted).upper,
              Solver(WalkAt(up, 30).Whole(), WalkAt(other, 30).Whole()).Distance(discounted).upper);
  }
}

TEST(OnDemandTest, AFaultDeepInAnInfiniteModelIsFoundAndRepaired) {
  const Model coin = Parsed("init s\ns step -> s\n");
  const OnDemand leaky(0, [](StateId n) -> StateDescription {
    return {{}, {{"step", {{n + 1, n == 300 ? Rational(9, 10) : 1}}}}};
  });
  Solver solver(coin, leaky, {.tuning = {.look_ahead = false}});
  const Explanation explanation = solver.Explain({1, 20}).value();
  EXPECT_EQ(explanation.path.back().reached.second, Right(300));
  EXPECT_EQ(explanation.difference.mass - explanation.difference.answered, Rational(1, 10));
  EXPECT_LT(leaky.explored_count(), 4 * 301);
  solver.ReplaceChoice(Right(300), 0, {"step", {{0, 1}}});
  EXPECT_EQ(solver.Distance().upper, 0);
  EXPECT_EQ(solver.model(Side::kRight).state_count(), 301);
}

TEST(OnDemandTest, ManyPairsAtOnceGetTheOrdinaryDistances) {
  for (const std::uint64_t seed : Seeds(30)) {
    HostedPair pair(seed);
    std::vector<StatePair> pairs;
    std::vector<StatePair> hosted;
    for (const Side side : {Side::kRight, Side::kRight, Side::kLeft}) {
      const auto [s, t] = pairs.emplace_back(pair.AnyState(Side::kLeft), pair.AnyState(side));
      hosted.emplace_back(pair.OfHost(s), pair.OfHost(t));
    }
    if (seed % 4 == 1) pair.question.discount = Discount::Linear(20, 4);
    const std::vector<Bounds> ordinary = pair.Plain().Distances(pairs, pair.question);
    for (const std::size_t states : {12, 30, 1000}) {
      const std::vector<Bounds> found =
          pair.Hosted().Distances(hosted, pair.question, {}, {.states = states});
      for (std::size_t i = 0; i < pairs.size(); ++i) {
        ASSERT_TRUE(found[i].lower <= ordinary[i].lower && ordinary[i].upper <= found[i].upper)
            << seed;
        ASSERT_TRUE(found[i].interruption || found[i].upper == ordinary[i].upper) << seed;
      }
    }
  }
}

// Each state has `width` children, and the root loses half its mass if it `leaks`.
OnDemand Tree(StateId width, bool leaks, StateId broken = 0) {
  return {0, [=](StateId node) {
            if (broken > 0 && node >= broken) throw std::runtime_error("it is broken");
            Choice choice;
            for (StateId i = 1; i <= width; ++i)
              choice.distribution.push_back(
                  {node * width + i, {1, leaks && node == 0 ? width + width : width}});
            return StateDescription{.choices = {choice}};
          }};
}

TEST(OnDemandTest, AnExplanationExploresAWideModelNoFurtherThanACheck) {
  Solver checker(Tree(40, false), Tree(40, true));
  ASSERT_FALSE(checker.Check({1, 10}).related());
  Solver explainer(Tree(40, false), Tree(40, true));
  ASSERT_TRUE(explainer.Explain({1, 10}).has_value());
  EXPECT_EQ(explainer.statistics().explored_states, checker.statistics().explored_states);
}

TEST(OnDemandTest, AnExplanationOutlastsAFaultInStatesThatItDoesNotNeed) {
  Solver solver(Tree(1, false), Tree(1, true, 30));
  EXPECT_TRUE(solver.Explain({1, 10}).has_value());
  EXPECT_GE(solver.statistics().explored_states, 2 * 29);
}

TEST(OnDemandTest, StepsRoundAsOnOrdinaryModels) {
  const Method method = {.algorithm = Algorithm::kSteps, .steps = 7};
  for (const std::uint64_t seed : Seeds(60)) {
    HostedPair pair(seed);
    const Bounds found = pair.Hosted().Distance(pair.Asked(), method);
    const Bounds ordinary = pair.Plain().Distance(pair.question, method);
    ASSERT_EQ(found.upper, ordinary.upper) << seed;
    ASSERT_GE(found.lower, ordinary.lower) << seed;
  }
}

TEST(OnDemandTest, EachUnknownNameGetsAWarning) {
  Solver solver(Tree(1, false), Tree(1, true),
                {.observation = {.labels = {{"rare", "typo"}}, .rename = {{"old", "new"}}}});
  ASSERT_FALSE(solver.Check(0).related());
  for (const char* const name : {"'rare'", "'typo'", "'old'"})
    EXPECT_THAT(solver.warnings(), testing::Contains(HasSubstr(name)));
}

TEST(OnDemandTest, StatesOfTwoHostsAreNotOneForHavingOneNumber) {
  const auto line = [](StateId end) {
    return OnDemand(0, [end](StateId n) {
      return n == end ? StateDescription() : StateDescription{{}, {{"", {{n + 1, 1}}}}};
    });
  };
  const std::array pairs = {StatePair(Left(0), Right(0)), StatePair(Left(0), Left(0))};
  EXPECT_EQ(Solver(line(100), line(101)).Distances(pairs)[0].lower, 1);
}

TEST(OnDemandTest, UnderADiscountAnEarlyDifferenceNeedsNoDeepCut) {
  const auto tree = [](const Rational& left) {
    return OnDemand(1, [left](StateId n) -> StateDescription {
      return {{n % 2 == 0 ? "left" : "right"}, {{"", {{2 * n, left}, {2 * n + 1, 1 - left}}}}};
    });
  };
  Solver solver(tree({1, 2}), tree({3, 4}));
  const Question question = {.discount = Discount::Linear(100, 30)};
  EXPECT_EQ(solver.Check({1, 5}, question, {.states = 100}).outcome, Verdict::Outcome::kUnrelated);
  EXPECT_TRUE(solver.Explain({1, 5}, question, {.states = 100}));
  EXPECT_GT(solver.Distance(question, {}, {.states = 100}).lower, Rational(1, 5));
}

TEST(OnDemandTest, AFaultInAStateThatIsOnlyLookedAheadToWaitsUntilItIsNeeded) {
  const OnDemand leaky(0, [](StateId n) -> StateDescription {
    if (n == 257) throw std::runtime_error("too far");
    return {{}, {{"step", {{n + 1, n == 200 ? Rational(9, 10) : 1}}}}};
  });
  Solver solver(Parsed("init s\ns step -> s\n"), leaky);
  EXPECT_EQ(solver.Check(0).outcome, Verdict::Outcome::kUnrelated);
  EXPECT_EQ(FaultOf([&] { solver.Check({1, 10}, {}, {.states = 2000}); }), ErrorKind::kBadInput);
}

TEST(OnDemandTest, AnEditMustKeepToTheRangeOfTheRewards) {
  const OnDemand line(0,
                      [](StateId n) {
                        return StateDescription{{}, {{"", {{n + 1, 1}}}}};
                      },
                      {{{"cost", {0, 1}}}});
  KantorovichSolver solver(line, line, {.gamma = {1, 2}, .observation = {.rewards = {"cost"}}});
  EXPECT_EQ(FaultOf([&] {
              solver.ReplaceChoice(Right(40), 0, {"", {{41, 1}}, {{"cost", 2}}});
            }),
            ErrorKind::kBadInput);
  EXPECT_EQ(solver.Distance().upper, 0);
}

TEST(OnDemandTest, AShareOfADistanceOfZeroIsFoundInAFiniteModel) {
  const Bounds bounds = KantorovichSolver(WalkAt({2, 5}, 100), WalkAt({2, 5}, 100),
                                          {.gamma = {1, 4}, .delta = {1, 20}, .relative = true})
                            .Distance();
  EXPECT_TRUE(!bounds.interruption && bounds.upper == 0);
  const Bounds infinite = KantorovichSolver(WalkAt({2, 5}), WalkAt({2, 5}),
                                            {.gamma = {1, 8}, .delta = {1, 20}, .relative = true})
                              .Distance();
  EXPECT_EQ(infinite.interruption.value().kind(), ErrorKind::kTooLarge);
}

TEST(OnDemandTest, APathEndsAtAFaultThatIsNearTheFrontier) {
  for (StateId fault = 1; fault < 40; ++fault) {
    Solver solver(WalkAt({2, 5}),
                  WalkOf([fault](StateId n) { return Rational(n == fault ? 7 : 4, 10); }));
    EXPECT_EQ(solver.Explain({1, 10}).value().path.back().reached.second, Right(fault));
  }
}

TEST(OnDemandTest, LookingAheadChangesNoDistance) {
  std::uint64_t ahead = 0;
  for (const std::uint64_t seed : Seeds(6)) {
    const Model left = GenerateRandom({.seed = seed, .states = 400, .actions = 1, .support = 2});
    const Model right = AddNoise(left, {seed, {1, 50}});
    const Question question = {kWithDistance[seed % 3]};
    Solver solver(HostOf(left), HostOf(right));
    ASSERT_EQ(solver.Distance(question).upper, Solver(left, right).Distance(question).upper)
        << seed;
    ahead += solver.statistics().states_ahead;
  }
  EXPECT_GT(ahead, 0);
}

TEST(OnDemandTest, AnInfiniteModelIsRelatedToItselfUntilItIsEdited) {
  const OnDemand walk = WalkAt({2, 5});
  Solver solver(walk, walk);
  EXPECT_EQ(solver.Distance().upper, 0);
  EXPECT_EQ(Solver(walk).Distance(About(70, 70)).upper, 0);
  EXPECT_EQ(FaultOf([&] { Solver(walk, walk).FindWitness(0, About(5, 5), {.states = 1}); }),
            ErrorKind::kTooManyStates);
  const Witness witness = solver.FindWitness(0).value();
  for (const Witness::Pair& pair : witness.pairs) EXPECT_EQ(pair.matches.size(), 2);
  solver.ReplaceChoice(Right(90), 0, {"step", {{91, {1, 2}}, {89, {1, 2}}}});
  const Bounds bounds = solver.Distance({}, {}, {.states = 400});
  EXPECT_EQ(bounds.lower, Rational(1, 10));
}

TEST(OnDemandTest, AFiniteWitnessIsFoundInAnInfiniteModel) {
  const Model stuck = Parsed("init s\nlabel zero: s\ns step -> s: 3/5\n");
  EXPECT_TRUE(Solver(stuck, WalkAt({2, 5})).Check(0, {Relation::kSimulation}).related());
  const Bounds bounds = Solver(stuck, WalkAt({2, 5})).Distance();
  EXPECT_TRUE(bounds.exact() && bounds.upper == Rational(2, 5));
}

TEST(OnDemandTest, AHostsFaultNamesTheStateAndLeavesTheSolverUsable) {
  int fault = 0;
  std::optional<Solver> solver;
  const auto explore = [&](StateId n) -> StateDescription {
    const Choice step = {"step", {{std::min(n + 1, 40U), 1}}};
    if (n != 20) return {{}, {step}};
    if (fault == 0) throw std::out_of_range("no such row");
    if (fault == 1) return {{}, {step, {"step", {{1, {2, 3}}, {2, {2, 3}}}}}};
    if (fault == 2) return {{}, {{"step", {{1, {-1, 3}}}}}};
    if (fault == 3) return {{}, {{"step", {{1, 1}}, {{"cost", 7}}}}};
    if (fault == 4) solver->Distance();
    return {{}, {step}};
  };
  const OnDemand line(0, explore,
                      {{{"cost", {0, 1}}}, [](StateId n) { return "at " + std::to_string(n); }});
  solver.emplace(Parsed("init s\ns step -> s\n"), line);
  for (const char* const cause : {"no such row", "4/3", "negative", "range", "own callback"}) {
    try {
      solver->Distance();
      ADD_FAILURE() << cause;
    } catch (const Error& error) {
      EXPECT_EQ(error.kind(), ErrorKind::kBadInput);
      EXPECT_THAT(error.what(), testing::AllOf(HasSubstr("'at 20'"), HasSubstr(cause)));
      EXPECT_THROW(std::rethrow_if_nested(error), std::exception);
    }
    ++fault;
  }
  EXPECT_EQ(solver->Distance().upper, 0);
  EXPECT_EQ(solver->Choices(Right(20)).size(), 1);
  EXPECT_EQ(line.Whole().StateName(40), "at 40");
}

TEST(OnDemandTest, WhatNeedsAWholeModelIsRefused) {
  const OnDemand walk = WalkAt({2, 5});
  Solver solver(walk, walk);
  KantorovichSolver metric(walk, walk);
  for (const std::function<void()>& call : std::vector<std::function<void()>>{
           [&] { solver.Diff(); }, [&] { solver.CertifyDistance(); }, [&] { solver.Classes(); },
           [&] { solver.AllDistances(); }, [&] { solver.AddState(Side::kLeft); },
           [&] { metric.AllDistances(); }, [&] { metric.Certify(); },
           [&] {
             KantorovichSolver(walk, {.gamma = {1, 2}, .observation = {.rewards = {"cost"}}});
           }}) {
    EXPECT_EQ(FaultOf(call), ErrorKind::kInvalidArgument);
  }
  EXPECT_EQ(FaultOf([&] { walk.Whole({.states = 1000}); }), ErrorKind::kTooManyStates);
  EXPECT_EQ(FaultOf([&] { solver.EditedModel(Side::kRight, {.states = 1000}); }),
            ErrorKind::kTooManyStates);
  EXPECT_EQ(FaultOf([&] { walk.Whole({.memory = 1 << 20}); }), ErrorKind::kOutOfMemory);
}

TEST(OnDemandTest, HiddenStepsAreLeftUnseenInAWholeExploration) {
  const Model direct = Parsed("init s\nlabel done: t\ns go -> t\nt go -> t\n");
  const Model detour = Parsed("init s\nlabel done: t\ns wait -> u\nu go -> t\nt go -> t\n");
  Solver solver(direct, HostOf(detour), {{.hide = {"wait", "sleep"}}});
  EXPECT_EQ(solver.Distance().upper, 0);
  EXPECT_THAT(solver.warnings(), testing::Contains(HasSubstr("there is no action 'sleep'")));
  EXPECT_EQ(KantorovichSolver(direct, HostOf(detour), {.observation = {.hide = {"wait"}}})
                .Distance()
                .upper,
            0);
}

}  // namespace
}  // namespace epsim::test
