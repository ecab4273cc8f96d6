// Witnesses as data, checked as a host would: from the public calls alone.
#include <gtest/gtest.h>

#include <algorithm>
#include <map>
#include <set>

#include "tests/oracle/mixing_samples.h"
#include "tests/oracle/samples.h"

namespace epsim::test {
namespace {

class WitnessAudit {
 public:
  WitnessAudit(Solver& solver, Rational epsilon, Question question, bool has_stand_ins)
      : models_{solver.model(Side::kLeft), {}},
        classes_(solver.Classes()),
        epsilon_(std::move(epsilon)),
        question_(std::move(question)),
        has_stand_ins_(has_stand_ins) {
    if (!classes_.right.empty()) models_[1] = solver.model(Side::kRight);
  }

  void Check(const Witness& witness) {
    const Position asked = witness.pairs.at(0).states;
    CheckAsked(asked);
    std::size_t goals = 1;
    if (question_.relation == Relation::kTwoWay) {
      const Position reverse = witness.pairs.at(goals++).states;
      EXPECT_TRUE(reverse.first == asked.second && reverse.second == asked.first);
    }
    for (const auto& [states, matches] : witness.pairs) {
      if (!states.first) continue;
      related_.emplace(ClassOf(*states.first), ClassOf(states.second.value()));
      if (is_symmetric()) related_.emplace(ClassOf(*states.second), ClassOf(*states.first));
    }
    for (std::size_t i = 0; i < witness.pairs.size(); ++i) {
      const Position states = witness.pairs[i].states;
      EXPECT_TRUE(i < goals || ends_.contains({states.first.value(), states.second.value()}));
      CheckPair(witness.pairs[i], i == 1 ? Side::kRight : Side::kLeft);
    }
  }

 private:
  bool is_symmetric() const { return question_.relation == Relation::kBisimulation; }
  const Model& ModelOn(Side side) const { return models_[side == Side::kLeft ? 0 : 1]; }
  StateId ClassOf(State state) const {
    return (state.side == Side::kLeft ? classes_.left : classes_.right).at(state.id);
  }

  void CheckAsked(const Position& asked) const {
    if (question_.states) {
      EXPECT_EQ(StatePair(asked.first.value(), asked.second.value()), *question_.states);
      return;
    }
    for (const std::optional<State>& state : {asked.first, asked.second}) {
      if (!state) continue;
      EXPECT_EQ(ModelOn(state->side).initial_distributions(),
                (std::vector<Distribution>{{{state->id, 1}}}));
    }
  }

  std::vector<Choice> ChoicesOf(const std::optional<State>& state, Side side) const {
    if (state) return ModelOn(side).Choices(state->id);
    std::vector<Choice> choices;
    for (const Distribution& start : ModelOn(side).initial_distributions()) {
      choices.push_back({"", start});
    }
    return choices;
  }

  // If the pair is of roots, the first is that of `root_side`.
  void CheckPair(const Witness::Pair& pair, Side root_side) {
    const auto [first, second] = pair.states;
    std::array sides = {root_side, root_side == Side::kLeft ? Side::kRight : Side::kLeft};
    if (first) {
      sides = {first->side, second.value().side};
      EXPECT_EQ(ModelOn(sides[0]).Labels(first->id), ModelOn(sides[1]).Labels(second->id));
    }
    const std::array choices = {ChoicesOf(first, sides[0]), ChoicesOf(second, sides[1])};
    ASSERT_EQ(pair.matches.size(), choices[0].size() + (is_symmetric() ? choices[1].size() : 0));
    for (std::size_t i = 0; i < pair.matches.size(); ++i) {
      const Witness::Match& match = pair.matches[i];
      const std::size_t own = i < choices[0].size() ? 0 : 1;
      const std::array indices = {match.choices.first, match.choices.second};
      ASSERT_EQ(match.first_challenges, own == 0);
      ASSERT_EQ(indices[own], i - own * choices[0].size());
      std::array<Choice, 2> matched;
      matched[own] = choices[own][indices[own].value()];
      ASSERT_TRUE(match.mixture.empty() || (question_.combined && !indices[1 - own]));
      matched[1 - own] = match.mixture.empty()
                             ? AnswerTo(matched[own], choices[1 - own], indices[1 - own])
                             : MixtureFor(matched[own], choices[1 - own], match.mixture);
      CheckFlows(match, matched, sides);
    }
  }

  Choice AnswerTo(const Choice& challenge, const std::vector<Choice>& choices,
                  std::optional<std::size_t> index) const {
    if (!index) {
      EXPECT_TRUE(has_stand_ins_);
      EXPECT_EQ(std::ranges::count(choices, challenge.action, &Choice::action), 0);
      return {};
    }
    EXPECT_EQ(choices.at(*index).action, challenge.action);
    return choices.at(*index);
  }

  // Its targets may repeat.
  static Choice MixtureFor(const Choice& challenge, const std::vector<Choice>& choices,
                           const std::vector<WeightedChoice>& parts) {
    Choice mixture;
    Rational weights;
    for (const auto& [index, weight] : parts) {
      EXPECT_TRUE(weight > 0 && choices.at(index).action == challenge.action);
      weights = weights + weight;
      for (const auto& [target, mass] : choices.at(index).distribution)
        mixture.distribution.push_back({target, weight * mass});
    }
    EXPECT_EQ(weights, 1);
    return mixture;
  }

  void CheckFlows(const Witness::Match& match, const std::array<Choice, 2>& choices,
                  std::array<Side, 2> sides) {
    const Rational& asked = choices[match.first_challenges ? 0 : 1].exit_rate;
    std::array<std::map<State, Rational>, 2> left;
    for (const std::size_t i : {0U, 1U}) {
      const Rational thinning = choices[i].exit_rate < asked ? choices[i].exit_rate / asked : 1;
      for (const auto& [target, mass] : choices[i].distribution) {
        Rational& sum = left[i][{sides[i], target}];
        sum = sum + thinning * mass;
      }
    }
    for (const auto& [u, v, mass] : match.flows) {
      EXPECT_TRUE(ClassOf(u) == ClassOf(v) || related_.contains({ClassOf(u), ClassOf(v)}));
      left[0][u] = left[0][u] - mass;
      left[1][v] = left[1][v] - mass;
      EXPECT_TRUE(mass > 0 && left[0][u] >= 0 && left[1][v] >= 0);
      ends_.emplace(u, v);
    }
    Rational unmatched;
    for (const auto& [target, mass] : left[match.first_challenges ? 0 : 1]) {
      unmatched = unmatched + mass;
    }
    EXPECT_LE(unmatched, epsilon_);
  }

  std::array<Model, 2> models_;
  StateClasses classes_;
  Rational epsilon_;
  Question question_;
  bool has_stand_ins_;
  std::set<std::pair<StateId, StateId>> related_;  // Classes.
  std::set<StatePair> ends_;                       // Of the flows so far.
};

// Returns how many pairs the witness has.
std::size_t AuditedWitness(Solver& solver, const Rational& epsilon, const Question& question,
                           bool is_related, bool has_stand_ins = false) {
  const std::optional<Witness> witness = solver.FindWitness(epsilon, question);
  EXPECT_EQ(witness.has_value(), is_related);
  if (!witness) return 0;
  WitnessAudit(solver, epsilon, question, has_stand_ins).Check(*witness);
  return witness->pairs.size();
}

TEST(FindWitnessTest, EveryPairThatTheOracleRelatesHasOne) {
  std::size_t longest = 0;
  for (const std::uint64_t seed : Seeds(54)) {
    SCOPED_TRACE(seed);
    const oracle::Automaton automaton = seed > 36       ? Timed(Sample(seed), seed)
                                        : seed % 4 == 0 ? NearTieSample(seed)
                                                        : Sample(seed);
    const Relation relation = kWithDistance[seed % 3];
    Solver solver(ModelOf(automaton), {.tuning = kTunings[seed / 3 % kTunings.size()]});
    const std::vector<oracle::Int> thresholds = Thresholds(automaton, relation);
    const oracle::Int& epsilon = thresholds[Dice(seed).Below(thresholds.size())];
    const oracle::Pairs related = oracle::Related(automaton, KindOf(relation), epsilon);
    for (const auto& [s, t] : AllPairs(automaton.size())) {
      longest = std::max(longest, AuditedWitness(solver, ValueOf(automaton, epsilon),
                                                 About(s, t, relation), related(s, t)));
    }
  }
  EXPECT_GT(longest, 4);
}

std::size_t MixturesIn(const Witness& witness) {
  std::size_t count = 0;
  for (const Witness::Pair& pair : witness.pairs) {
    for (const Witness::Match& match : pair.matches) count += match.mixture.empty() ? 0U : 1U;
  }
  return count;
}

TEST(FindWitnessTest, MixturesAreToldInTheChoicesOfEachState) {
  std::size_t mixtures = 0;
  for (const std::uint64_t seed : Seeds(18)) {
    SCOPED_TRACE(seed);
    const oracle::Automaton automaton = OneActionSample(seed);
    Solver solver(ModelOf(WithShuffledCopies(automaton, seed)),
                  ModelOf(WithShuffledCopies(automaton, seed + 1)),
                  {.tuning = {.search = seed % 4 < 2}});
    for (const auto& [s, t] : AllPairs(automaton.size())) {
      const Question question = {.relation = kWithDistance[seed % 3],
                                 .states = StatePair(Right(s), Left(t)),
                                 .combined = true};
      const Rational distance = solver.Distance(question).upper;
      if (distance == 1) continue;
      AuditedWitness(solver, distance, question, true);
      AuditedWitness(solver, distance / 2, question, distance == 0);
      mixtures += MixturesIn(solver.FindWitness(distance, question).value());
    }
  }
  EXPECT_GT(mixtures, 50);
}

TEST(FindWitnessTest, ARootMixesItsInitialDistributions) {
  const Model middle = Parsed("label up: u\ninit u: 1/3, d: 2/3\n");
  const Model ends = Parsed("label up: u\ninit u\ninit d\n");
  Solver solver(middle, ends);
  const Question question = {.relation = Relation::kSimulation, .combined = true};
  AuditedWitness(solver, 0, question, true);
  EXPECT_EQ(MixturesIn(solver.FindWitness(0, question).value()), 1);
  EXPECT_EQ(Verify(solver.Certify(0, question), middle, ends).reason, "");
}

void EditAtRandom(Solver& solver, Dice& dice, const oracle::Automaton& automaton) {
  const Side side = dice.OneIn(2) ? Side::kLeft : Side::kRight;
  const State state = {side, dice.Below(automaton.size())};
  const std::vector<Choice> choices = solver.Choices(state);
  const Choice fresh = ChoiceOf(automaton, SampleStep(dice, automaton, {}));
  if (dice.OneIn(5)) {
    const std::array<Distribution, 2> starts = {fresh.distribution, {{state.id, 1}}};
    solver.SetInitial(Side::kLeft, starts);
    solver.SetInitial(Side::kRight, starts);
  } else if (choices.empty()) {
    solver.AddChoice(state, fresh);
  } else if (dice.OneIn(4)) {
    solver.AddChoice(state, choices[0]);
  } else if (dice.OneIn(4)) {
    solver.RemoveChoice(state, 0);
  } else if (dice.OneIn(3)) {
    const StateId added = solver.AddState(side).id;
    solver.ReplaceChoice(state, 0, {choices[0].action, {{added, {1, 8}}, {state.id, {1, 2}}}});
  } else {
    solver.ReplaceChoice(state, 0, {choices[0].action, fresh.distribution});
  }
}

TEST(FindWitnessTest, ItFollowsEditsRootsAndMissingActions) {
  std::size_t listed = 0;
  for (const std::uint64_t seed : Seeds(60)) {
    SCOPED_TRACE(seed);
    Dice dice(seed);
    const oracle::Automaton automaton = Sample(seed);
    const Question question = {kWithDistance[seed % 3]};
    const bool has_stand_ins = seed % 2 == 0;
    const SolverOptions options = {
        {.missing = has_stand_ins ? MissingAction::kZero : MissingAction::kFail}};
    Solver solver(ModelOf(automaton), ModelOf(automaton), options);
    for (int round = 0; round < 6; ++round) {
      Solver fresh(solver.model(Side::kLeft), solver.model(Side::kRight), options);
      const Rational distance = fresh.Distance(question).upper;
      listed += AuditedWitness(solver, distance, question,
                               fresh.Check(distance, question).related(), has_stand_ins);
      AuditedWitness(solver, distance / 2, question, distance == 0, has_stand_ins);
      EditAtRandom(solver, dice, automaton);
    }
  }
  EXPECT_GT(listed, 600);
}

// Its quotient is too large to be merged again after each edit.
TEST(FindWitnessTest, ItHoldsForClassesThatAreMergedLater) {
  const Model model = GenerateRandom({.states = 400});
  const Choice first = model.Choices(0).at(0);
  Choice lighter = first;
  lighter.distribution[0].probability = lighter.distribution[0].probability / 2;
  Solver solver(model, model);
  solver.Distance();
  for (const Choice& choice : {lighter, first}) {
    solver.ReplaceChoice(Right(0), 0, choice);
    AuditedWitness(solver, solver.Distance().upper, {}, true);
  }
}

TEST(FindWitnessTest, AFlowIntoAClassIsSharedAmongItsTargets) {
  Solver solver(Parsed("state s a b\ninit s\nlabel end: a b\ns -> a: 1/4, b: 3/4\n"),
                Parsed("state s a b\ninit s\nlabel end: a b\ns -> a: 1/2, b: 3/8\n"));
  const Witness witness = solver.FindWitness({1, 8}).value();
  ASSERT_EQ(witness.pairs.size(), 1);
  std::vector<std::tuple<State, State, Rational>> flows;
  for (const auto& [u, v, mass] : witness.pairs[0].matches.at(0).flows) {
    flows.emplace_back(u, v, mass);
  }
  EXPECT_EQ(flows, (decltype(flows){{Left(1), Right(1), {1, 4}},
                                    {Left(2), Right(1), {1, 4}},
                                    {Left(2), Right(2), {3, 8}}}));
}

TEST(FindWitnessTest, QuestionsWithoutFlowsAreRefused) {
  Solver solver(Parsed("init s\ns -> s\n"));
  for (const Question& question :
       {Question(), About(0, 1), About(0, 0, Relation::kAprioriSimulation),
        About(0, 0, Relation::kSimulation, Discount::Linear(2))}) {
    EXPECT_EQ(FaultOf([&] { solver.FindWitness(0, question); }), ErrorKind::kInvalidArgument);
  }
  EXPECT_EQ(FaultOf([&] { solver.FindWitness(2, About(0, 0)); }), ErrorKind::kInvalidArgument);
}

}  // namespace
}  // namespace epsim::test
