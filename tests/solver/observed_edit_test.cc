// Seeded edits of two models under an Observation, against the oracle.
#include <gtest/gtest.h>

#include "tests/oracle/observed.h"

namespace epsim::test {
namespace {

class ObservedSession {
 public:
  explicit ObservedSession(std::uint64_t seed)
      : dice_(seed),
        observation_(seed % 8 == 0 ? Observation() : SampleObservation(dice_)),
        truth_(SampleTwoModels(seed)),
        solver_(truth_[Side::kLeft].Build(), truth_[Side::kRight].Build(),
                {observation_, kTunings[seed % 3 == 0 ? dice_.Below(kTunings.size()) : 0]}) {}

  void Edit() {
    const State state = AnyState();
    switch (dice_.Below(16)) {
      case 0:
      case 1:
        return ReplaceMany();
      case 2:
        return SetInitial(state);
      case 3:
        return SetReward(state);
      case 4:
        return solver_.Reset();
      case 5:
      case 6:
      case 7:
      case 8:
        return PushOrClose();
      default:
        return EditState(state);
    }
  }

  void EditState(State state) {
    PlainModel& model = truth_[state.side];
    std::vector<Choice>& choices = model.states[state.id].choices;
    const std::size_t index = choices.empty() ? 0 : dice_.Below(choices.size());
    Choice choice = SampleChoice(dice_, truth_.one, model.states.size());
    const std::uint32_t kind = dice_.Below(7);
    if (kind < 3 && !choices.empty()) {
      if (kind == 0) choice.distribution = choices[index].distribution;  // Only the names change.
      if (kind == 1) choice = {choices[index].action, choice.distribution, choices[index].rewards};
      solver_.ReplaceChoice(state, index, choices[index] = choice);
    } else if (kind == 3 && !choices.empty()) {
      solver_.RemoveChoice(state, index);
      choices.erase(choices.begin() + static_cast<std::ptrdiff_t>(index));
    } else if (kind <= 4) {
      solver_.AddChoice(state, choices.emplace_back(choice));
    } else if (kind == 5) {
      ToggleLabel(state);
    } else {
      EXPECT_EQ(solver_.AddState(state.side).id, model.states.size());
      model.states.emplace_back();
    }
  }

  // Returns the true distance.
  Rational Ask() {
    Question question = {kWithDistance[dice_.Below(4) % 3]};
    const StateId namesake = dice_.Below(4);
    if (dice_.OneIn(2)) question.states = {Left(namesake), Right(namesake)};
    if (dice_.OneIn(4)) question.states = StatePair{AnyState(), AnyState()};
    const oracle::Automaton automaton = truth_.Observed(observation_);
    const oracle::Table table = Distances(automaton, KindOf(question.relation));
    const auto true_distance = [&](const std::optional<StatePair>& states) {
      const auto [s, t] = truth_.PairOf(states);
      return ValueOf(automaton, table[s][t]);
    };
    Rational distance = true_distance(question.states);
    const Rational epsilon(dice_.Below(12), 24);
    const StatePair other = {AnyState(), AnyState()};
    switch (dice_.Below(8)) {
      case 0:
        EXPECT_EQ(solver_.Check(epsilon, question).related(), distance <= epsilon);
        break;
      case 1:
        EXPECT_EQ(solver_.AllDistances(1, question).At(other.first, other.second),
                  true_distance(other));
        break;
      case 2:
        EXPECT_EQ(solver_.Distances({&other, 1}, question).at(0).upper, true_distance(other));
        break;
      case 3:
        ExpectProves(solver_.CertifyDistance(question), distance);
        break;
      case 4:
        ExpectFreshClasses();
        break;
      default:
        EXPECT_EQ(solver_.Distance(question).upper, distance);
    }
    return distance;
  }

 private:
  State AnyState() {
    const Side side = dice_.OneIn(2) ? Side::kLeft : Side::kRight;
    return {side, dice_.Below(truth_[side].states.size())};
  }

  void PushOrClose() {
    if (pushed_.empty() || dice_.OneIn(3)) {
      solver_.Push();
      return pushed_.push_back(truth_);
    }
    if (dice_.OneIn(3)) {
      solver_.Commit();
    } else {
      solver_.Pop();
      truth_ = pushed_.back();
    }
    pushed_.pop_back();
  }

  void ReplaceMany() {
    std::vector<ChoiceReplacement> replacements;
    for (std::size_t left = dice_.Below(16); left > 0; --left) {
      const State state = AnyState();
      std::vector<Choice>& choices = truth_[state.side].states[state.id].choices;
      if (choices.empty()) continue;
      const std::size_t index = dice_.Below(choices.size());
      Distribution& targets = choices[index].distribution;
      if (dice_.OneIn(8)) {
        choices[index] = SampleChoice(dice_, truth_.one, truth_[state.side].states.size());
      } else if (!targets.empty()) {
        std::swap(targets.front().probability, targets.back().probability);
      }
      replacements.push_back({state, index, choices[index]});
    }
    solver_.ReplaceChoices(replacements);
  }

  void SetInitial(State state) {
    PlainModel& model = truth_[state.side];
    model.initial = {{{state.id, 1}}};
    if (dice_.OneIn(2))
      model.initial.push_back(SampleChoice(dice_, truth_.one, model.states.size()).distribution);
    solver_.SetInitial(state.side, model.initial);
  }

  void SetReward(State state) {
    const std::string name = dice_.OneIn(2) ? "cost" : "time";
    solver_.SetReward(state, name,
                      truth_[state.side].states[state.id].rewards[name] = {dice_.Below(3), 2});
  }

  void ExpectFreshClasses() {
    const StateClasses kept = solver_.Classes();
    solver_.Reset();
    const StateClasses fresh = solver_.Classes();
    EXPECT_EQ(kept.left, fresh.left);
    EXPECT_EQ(kept.right, fresh.right);
  }

  void ToggleLabel(State state) {
    const std::string label = std::array{"goal", "busy", "deadlock", "new"}[dice_.Below(4)];
    std::set<std::string>& labels = truth_[state.side].states[state.id].labels;
    const bool had = labels.erase(label) != 0;
    if (!had) labels.insert(label);
    solver_.SetLabel(state, label, !had);
  }

  void ExpectProves(const Certificate& certificate, const Rational& distance) const {
    EXPECT_EQ(certificate.claim().value, distance);
    EXPECT_EQ(Verify(certificate, solver_.model(Side::kLeft), solver_.model(Side::kRight)).reason,
              "");
  }

  Dice dice_;
  Observation observation_;
  TwoModels truth_;
  Solver solver_;
  std::vector<TwoModels> pushed_;
};

TEST(EditTest, TwoModelsUnderAnObservationGiveTheAnswersOfTheOracle) {
  std::size_t between = 0;
  for (const std::uint64_t seed : Seeds(80)) {
    ObservedSession session(seed);
    for (std::uint64_t round = 0; round < 20; ++round) {
      const Rational distance = session.Ask();
      ASSERT_FALSE(HasFailure()) << "seed " << seed << ", round " << round;
      between += distance > 0 && distance < 1 ? 1 : 0;
      session.Edit();
      if ((seed + round) % 3 == 0) session.Edit();
    }
  }
  EXPECT_GT(between, 200);
}

}  // namespace
}  // namespace epsim::test
