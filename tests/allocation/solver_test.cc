// A solver's questions and edits, when memory runs out.
#include <gtest/gtest.h>

#include <cmath>

#include "epsim/kantorovich.h"
#include "tests/allocation/sweep.h"
#include "tests/oracle/samples.h"

namespace epsim::test {
namespace {

// The calls that report a limit in their answer are treated like those that throw.
template <class Answer>
Answer Finished(Answer answer) {
  if (answer.interruption) throw Error(*answer.interruption);
  return answer;
}

std::string BoundsText(const Bounds& bounds) {
  return bounds.lower.ToString() + " " + bounds.upper.ToString();
}

class SolverShortageTest : public testing::Test {
 protected:
  void MakeFresh() { solver_.emplace(left_, right_); }

  // With work to keep, one edit that it has followed and one that is pending.
  void MakeEdited() {
    MakeFresh();
    solver_->Distance();
    solver_->Push();
    solver_->ReplaceChoice(Right(1), 0, {"try", {{1, {1, 4}}, {2, {3, 4}}}});
    solver_->Distance();
    solver_->ReplaceChoice(Left(0), 0, {"try", {{0, {3, 8}}, {1, {5, 8}}}});
  }

  // Certified, so that no edit is pending or laid over the models.
  void MakeCertified() {
    MakeEdited();
    solver_->CertifyDistance();
  }

  template <class Call, class TextOf>
  void SweepQuestion(Call call, TextOf text_of) {
    SweepValue(call, text_of, [&] { MakeFresh(); });
    SweepValue(call, text_of, [&] { MakeEdited(); });
  }

  std::string CertificateText(const Certificate& certificate) const {
    return certificate.claim().value.ToString() +
           Verify(certificate, solver_->model(Side::kLeft), solver_->model(Side::kRight)).reason;
  }

  // As it is now, and after each Pop that is left.
  std::string History() {
    std::string text;
    for (bool popped = true; popped; popped = !FaultOf([&] { solver_->Pop(); })) {
      text += ModelText(solver_->model(Side::kLeft)) + ModelText(solver_->model(Side::kRight)) +
              BoundsText(solver_->Distance());
    }
    return text;
  }

  const Model left_ = Parsed("init s\nlabel done: t\ns try -> s: 1/2, t: 1/2\nt rest -> t\n");
  const Model right_ = Parsed(
      "state s u t\ninit s\nlabel done: t\ns try -> u: 1/2, t: 1/2\nu try -> u: 3/8, t: 5/8\n"
      "t rest -> t\n");
  const Rational epsilon_ = {1, 16};
  std::optional<Solver> solver_;
};

TEST_F(SolverShortageTest, Construction) {
  const SolverOptions options = {{.rename = {{"try", "attempt"}}}};
  SweepValue([&] { return Solver(left_, right_, options); },
             [](Solver& solver) { return BoundsText(solver.Distance()); });
  SweepValue([&] { return Solver(right_, options); },
             [](Solver& solver) { return BoundsText(solver.Distance(About(0, 1))); });
}

TEST_F(SolverShortageTest, Kantorovich) {
  // Coarse, as the bounds may differ within delta once a call has been cut short.
  const auto text_of = [](const Bounds& bounds) {
    return std::to_string(std::lround(1000 * bounds.lower.ToDouble())) + " " +
           std::to_string(std::lround(1000 * bounds.upper.ToDouble()));
  };
  const KantorovichOptions options = {.gamma = {9, 10}};
  const std::array pairs = {StatePair(Left(0), Right(1))};
  const auto ask = [&](KantorovichSolver& made) { return text_of(made.Distance()); };
  SweepValue([&] { return KantorovichSolver(left_, right_, options); }, ask);
  SweepValue([&] { return KantorovichSolver(right_, options); },
             [](const KantorovichSolver& made) { return made.top().ToString(); });

  std::optional<KantorovichSolver> solver;
  const auto fresh = [&] { solver.emplace(left_, right_, options); };
  SweepValue([&] { return Finished(solver->Distance()); }, text_of, fresh);
  SweepValue([&] { return Finished(solver->Distances(pairs)[0]); }, text_of, fresh);
  SweepValue([&] { return solver->AllDistances(); },
             [&](const KantorovichTable& all) { return text_of(all.At(Left(0), Right(0))); },
             fresh);
  // So fine that its bounds take the heap.
  const KantorovichTable table =
      KantorovichSolver(left_, right_, {.delta = Rational::Parse("1e-60")}).AllDistances();
  SweepValue([&] { return table.At(Left(0), Right(0)); }, text_of);
}

TEST(ShortageTest, EditsOfTheKantorovichDistance) {
  const Model left =
      Parsed("init s\nlabel g: g\ns -> t: 1e-9, g: 1/2, s: 0.499999999\nt -> g\ng -> g\n");
  const Model right = Parsed("init s\nlabel g: g\ns -> g: 1/3, s: 2/3\ng -> g\n");
  const Choice stay = {"", {{*left.FindState("t"), 1}}};
  for (const char* const name : {"t", "s"}) {
    const State state = Left(*left.FindState(name));
    SweepValue(
        [&] {
          KantorovichSolver solver(left, right);
          const Bounds before = solver.Distance();
          if (before.interruption) throw Error(*before.interruption);
          solver.ReplaceChoice(state, 0, stay);
          const Bounds after = solver.Distance();
          if (after.interruption) throw Error(*after.interruption);
          return after.upper;
        },
        [](const Rational& value) { return value.ToString(); });
  }
}

TEST_F(SolverShortageTest, Check) {
  for (const Question& question :
       {Question(), Question{Relation::kTwoWay}, Question{Relation::kAprioriSimulation},
        Question{.discount = Discount::Linear(4)}}) {
    SweepQuestion([&] { return Finished(solver_->Check(epsilon_, question)); },
                  [](const Verdict& verdict) { return verdict.related() ? "yes" : "no"; });
  }
}

TEST_F(SolverShortageTest, Distance) {
  for (const Algorithm algorithm : {Algorithm::kLocal, Algorithm::kSweep, Algorithm::kExact,
                                    Algorithm::kSteps, Algorithm::kBisection}) {
    const Method method = {algorithm, 8, {1, 8}};
    SweepQuestion([&] { return Finished(solver_->Distance({}, method)); }, BoundsText);
  }
}

TEST_F(SolverShortageTest, InterruptedBoundsAreSound) {
  const Rational distance = Solver(left_, right_).Distance().upper;
  std::optional<Bounds> bounds;
  Sweep({.prepare = [&] { MakeFresh(); },
         .call = [&] { bounds = solver_->Distance(); },
         .result =
             [&] {
               return bounds->lower <= distance && distance <= bounds->upper ? "" : "unsound";
             }});
  EXPECT_EQ(bounds->upper, distance);
}

TEST_F(SolverShortageTest, Evidence) {
  const auto mass_of = [](const std::optional<Explanation>& why) {
    return why.value().epsilon.ToString();
  };
  SweepQuestion([&] { return solver_->Explain(epsilon_); }, mass_of);
  SweepValue([&] { return solver_->ExplainDistance(); }, mass_of, [&] { MakeFresh(); });
  const DiffOptions with_property = {.property = "Pmax=? [F<=3 true]"};
  SweepQuestion([&] { return solver_->SummarizeDiff(with_property); },
                [](const DiffSummary& found) { return std::to_string(found.group_count); });
  SweepQuestion([&] { return solver_->Diff(); },
                [](const Mismatches& found) { return found.mismatches.at(0).gap.ToString(); });
  SweepQuestion(
      [&] {
        return solver_->FindWitness({3, 4});
      },
      [](const std::optional<Witness>& witness) {
        return std::to_string(witness.value().pairs.at(0).matches.size());
      });
  const auto text_of = [&](const Certificate& certificate) { return CertificateText(certificate); };
  SweepQuestion([&] { return solver_->Certify(epsilon_); }, text_of);
  SweepQuestion([&] { return solver_->CertifyDistance(); }, text_of);
}

TEST_F(SolverShortageTest, ALaterCertificateSpeaksOfTheEditedModel) {
  Sweep({.prepare = [&] { MakeCertified(); },
         .call = [&] { Finished(solver_->Distance({Relation::kSimulation})); },
         .state = [&] { return CertificateText(solver_->CertifyDistance()); }});
}

TEST_F(SolverShortageTest, ManyPairs) {
  const std::array pairs = {StatePair(Left(0), Right(0)), StatePair(Left(0), Right(1))};
  SweepQuestion(
      [&] {
        std::vector<Bounds> all = solver_->Distances(pairs);
        for (const Bounds& bounds : all) Finished(bounds);
        return all;
      },
      [](const std::vector<Bounds>& all) { return BoundsText(all[0]) + BoundsText(all[1]); });
  SweepQuestion(
      [&] {
        return solver_->AllRelated({1, 8});
      },
      [](const RelatedPairs& related) { return std::to_string(related.size()); });
  SweepQuestion(
      [&] { return solver_->AllDistances(); },
      [](const DistanceTable& table) { return testing::PrintToString(table.Histogram()); });
  SweepQuestion([&] { return solver_->Classes(); },
                [](const StateClasses& classes) { return testing::PrintToString(classes.right); });
}

TEST_F(SolverShortageTest, AnUnfinishedSweepIsSound) {
  const Rational distance = Solver(left_, right_).Distance().upper;
  int patience = 0;
  int polls = 0;
  const Limits limits = {.progress = [&](const Progress&) { ++polls; },
                         .progress_interval = {},
                         .cancelled = [&] { return polls > patience; }};
  std::optional<DistanceTable> table;
  bool is_unfinished = false;
  const auto call = [&] {
    polls = 0;
    table.reset();
    try {
      table = solver_->AllDistances(1, {}, {}, limits);
    } catch (const UnfinishedSweep& sweep) {
      if (sweep.kind() != ErrorKind::kStopped) throw;
      table = sweep.table();
      is_unfinished = true;
    } catch (const Error& error) {
      if (error.kind() != ErrorKind::kStopped) throw;
    }
  };
  while (!table) {
    ++patience;
    MakeFresh();
    call();
  }
  ASSERT_TRUE(is_unfinished);
  Sweep({.prepare = [&] { MakeFresh(); },
         .call = call,
         .result =
             [&] { return !table || table->At(Left(0), Right(0)) >= distance ? "" : "unsound"; }});
}

TEST_F(SolverShortageTest, Tables) {
  MakeFresh();
  const RelatedPairs related = solver_->AllRelated({1, 8});
  const DistanceTable table = solver_->AllDistances();
  const auto print = [](const auto& value) { return testing::PrintToString(value); };
  SweepValue([&] { return related.size(); }, print);
  SweepValue([&] { return table.Histogram(); }, print);
  SweepValue(
      [&] {
        int visits = 0;
        related.ForEach([&](State, State) { ++visits; });
        table.ForEach([&](State, State, const Rational&) { ++visits; });
        return visits;
      },
      print);
}

TEST_F(SolverShortageTest, ThreadsAndCallbacks) {
  const std::string too_large_to_be_held_in_place(64, ' ');
  const Limits limits = {.threads = 3,
                         .progress = [too_large_to_be_held_in_place](const Progress&) {}};
  SweepQuestion([&] { return Finished(solver_->Distance({}, {}, limits)); }, BoundsText);
  SweepValue([&] { return solver_->AllRelated(epsilon_, {}, limits); },
             [](const RelatedPairs& related) { return std::to_string(related.size()); },
             [&] { MakeFresh(); });
}

TEST_F(SolverShortageTest, EditsAreAllOrNothing) {
  const Choice choice = {"try", {{0, {1, 3}}, {1, {2, 3}}}, {{"cost", 2}}};
  const std::vector<ChoiceReplacement> many = {{Right(0), 0, choice},
                                               {Right(1), 0, choice},
                                               {Right(2), 0, choice},
                                               {Right(0), 0, choice},
                                               {Left(0), 0, choice}};
  const std::vector<std::function<void()>> edits = {
      [&] { solver_->ReplaceChoice(Right(0), 0, choice); },
      [&] { solver_->AddChoice(Right(1), choice); },
      [&] { solver_->RemoveChoice(Left(1), 0); },
      [&] { solver_->AddState(Side::kLeft); },
      [&] { solver_->SetLabel(Left(0), "done", true); },
      [&] { solver_->SetReward(Left(0), "a reward with a long name", 3); },
      [&] {
        solver_->SetInitial(Side::kRight, {&choice.distribution, 1});
      },
      [&] { solver_->ReplaceChoices(many); },
      [&] { solver_->Push(); },
      [&] { solver_->Pop(); }};
  for (const auto& edit : edits) {
    Sweep({.prepare = [&] { MakeEdited(); }, .call = edit, .state = [&] { return History(); }});
  }
}

TEST_F(SolverShortageTest, Accessors) {
  MakeEdited();
  SweepValue([&] { return solver_->model(Side::kRight); }, ModelText);
  SweepValue([&] { return solver_->Choices(Right(1)); },
             [](const std::vector<Choice>& choices) { return choices.at(0).action; });
}

}  // namespace
}  // namespace epsim::test
