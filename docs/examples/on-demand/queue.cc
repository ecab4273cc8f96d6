// A queue without a limit is refuted against its specification, and repaired. The Kantorovich
// distance then bounds what is left. A state is the length of the queue.
#include <epsim/epsim.h>

#include <iostream>

namespace {

using epsim::Rational;
using epsim::StateId;

// In each tick a job arrives, or one is served, or nothing happens.
epsim::Choice Tick(StateId length, const Rational& arrives, const Rational& is_served) {
  const StateId shorter = length == 0 ? 0 : length - 1;
  return {"tick", {{length + 1, arrives}, {shorter, is_served}, {length, 1 - arrives - is_served}}};
}

epsim::StateDescription Describe(StateId length, const Rational& is_served) {
  epsim::StateDescription state = {.choices = {Tick(length, {2, 5}, is_served)}};
  if (length == 0) state.labels = {"empty"};
  return state;
}

epsim::StateDescription Specified(StateId length) { return Describe(length, {1, 2}); }

// The server is a little slow, and very slow at the length at which it resizes its buffer.
epsim::StateDescription Built(StateId length) {
  return Describe(length, length == 3 ? Rational(1, 5) : Rational(499, 1000));
}

}  // namespace

int main() try {
  const epsim::OnDemand specified(0, Specified);
  const epsim::OnDemand built(0, Built);
  const Rational epsilon(1, 100);

  // A refutation is finite, so this ends.
  epsim::Solver solver(specified, built);
  const std::optional<epsim::Explanation> why = solver.Explain(epsilon);
  if (!why || why->path.empty()) return 1;
  const epsim::State faulty = why->path.back().reached.second.value();
  std::cout << "They part by " << (why->difference.mass - why->difference.answered).ToString()
            << " at the length " << faulty.id << ".\n";

  // No finite part can show that the repair was the last, so this needs a limit.
  const epsim::Choice repaired = Specified(faulty.id).choices[0];
  solver.ReplaceChoice(faulty, 0, repaired);
  const epsim::Bounds left = solver.Distance({}, {}, {.states = 1000});
  std::cout << "The worst step in 1,000 states is now off by " << left.lower.ToString() << ".\n";

  // Under a discount the far states count so little that the bounds meet.
  epsim::KantorovichSolver metric(specified, built, {.gamma = {9, 10}});
  const epsim::Bounds before = metric.Distance();
  metric.ReplaceChoice(faulty, 0, repaired);
  const epsim::Bounds after = metric.Distance();
  std::cout << "The Kantorovich distance was at least " << before.lower.ToDouble()
            << ", and is at most " << after.upper.ToDouble() << ".\n";
  return faulty.id == 3 && left.lower < epsilon && after.upper < before.lower ? 0 : 1;
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 2;
}
