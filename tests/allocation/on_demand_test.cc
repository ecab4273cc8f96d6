// Models on demand, when memory runs out.
#include <gtest/gtest.h>

#include <cmath>

#include "tests/allocation/sweep.h"
#include "tests/oracle/hosts.h"
#include "tests/oracle/samples.h"

namespace epsim::test {
namespace {

// Longer than the first cut.
StateDescription LeakyLine(StateId n) {
  return {{n % 2 == 0 ? "even" : "odd"},
          {{"step", {{n == 17 ? 0 : n + 1, n == 17 ? Rational(1, 2) : 1}}, {{"cost", n % 2}}}}};
}

class OnDemandShortageTest : public testing::Test {
 protected:
  void MakeHost() { host_.emplace(0, LeakyLine, options_); }
  void MakeSolver() {
    MakeHost();
    solver_.emplace(ring_, *host_);
  }

  const Model ring_ = Parsed("init s\nlabel even: s\nlabel odd: t\ns step -> t\nt step -> s\n");
  const OnDemandOptions options_ = {{{"cost", {0, 1}}},
                                    [](StateId n) { return std::to_string(n); }};
  std::optional<OnDemand> host_;
  std::optional<Solver> solver_;
};

TEST_F(OnDemandShortageTest, Construction) {
  SweepValue([&] { return OnDemand(0, LeakyLine, options_); },
             [](const OnDemand& made) { return ModelText(made.Whole()); });
  SweepValue([&] { return host_->Whole(); }, ModelText, [&] { MakeHost(); });
  SweepValue([&] { return Solver(ring_, *host_); },
             [](Solver& made) { return made.Distance().upper.ToString(); }, [&] { MakeHost(); });
}

TEST_F(OnDemandShortageTest, Questions) {
  const auto prepare = [&] { MakeSolver(); };
  const auto distance = [&] {
    const Bounds bounds = solver_->Distance();
    if (bounds.interruption) throw Error(*bounds.interruption);
    return bounds.upper;
  };
  SweepValue(
      distance, [](const Rational& value) { return value.ToString(); }, prepare);
  SweepValue(
      [&] {
        return solver_->Explain({1, 4});
      },
      [](const std::optional<Explanation>& why) { return why->formula.ToString(); }, prepare);
  SweepValue(
      [&] {
        return solver_->FindWitness({1, 2});
      },
      [](const std::optional<Witness>& why) { return std::to_string(why->pairs.size()); }, prepare);
}

TEST_F(OnDemandShortageTest, Edits) {
  const Choice repaired = {"step", {{0, 1}}};
  Sweep({.prepare = [&] { MakeSolver(); },
         .call = [&] { solver_->ReplaceChoice(Right(17), 0, repaired); },
         .result = [&] { return solver_->Distance().upper.ToString(); }});
}

TEST_F(OnDemandShortageTest, Kantorovich) {
  const KantorovichOptions options = {.gamma = {1, 4}, .observation = {.rewards = {"cost"}}};
  std::optional<KantorovichSolver> solver;
  const auto distance = [&] {
    if (!solver) solver.emplace(ring_, *host_, options);
    const Bounds bounds = solver->Distance();
    if (bounds.interruption) throw Error(*bounds.interruption);
    return bounds.upper;
  };
  SweepValue(
      distance,
      [](const Rational& value) { return std::to_string(std::lround(1000 * value.ToDouble())); },
      [&] {
        solver.reset();
        MakeHost();
      });
}

}  // namespace
}  // namespace epsim::test
