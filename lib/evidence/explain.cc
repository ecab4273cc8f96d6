#include <algorithm>

#include "algorithms/levels.h"
#include "algorithms/split.h"
#include "evidence/evidence.h"
#include "evidence/proof_builder.h"

namespace epsim::internal {
namespace {

std::optional<Pair> RefuteByLevels(const Problem& problem, const Question& question,
                                   const Rational& epsilon, std::span<const Pair> goals,
                                   Refutation& refutation) {
  const TestKind kind = TestKind::Of(question);
  const PairLayout layout = CandidatesWithin(problem, *question.discount.depth(), goals);
  const Levels levels(problem, question.discount, epsilon);
  Refinement refinement(problem, kind, layout);
  const std::vector<std::uint64_t> level_of_stamp = RunLevels(refinement, levels, true);
  const auto goal =
      std::ranges::find_if_not(goals, [&](Pair pair) { return refinement.Contains(pair); });
  if (goal == goals.end()) return std::nullopt;

  const Stamps stamps = refinement.TakeStamps();
  const Bits candidates = layout.Candidates();
  // A cut names pairs from the side of the failing choice, which the layout may have flipped.
  const auto in_layout = [&](Pair pair) {
    if (!kind.symmetric || !layout.Contains(candidates, pair.Flipped())) return pair;
    return stamps.Of(layout.Find(pair)) <= stamps.Of(layout.Find(pair.Flipped())) ? pair
                                                                                  : pair.Flipped();
  };
  FailureFinder finder(problem, kind);
  refutation.Add(*goal, [&](Pair pair) -> Refutation::Step {
    const std::uint32_t stamp = stamps.Of(layout.Find(in_layout(pair)));
    const auto was_related = [&](StateId u, StateId v) {
      return layout.Contains(candidates, {u, v}) && stamps.Of(layout.Find({u, v})) >= stamp;
    };
    const std::uint64_t level = level_of_stamp[stamp];
    return {finder.Find(in_layout(pair), levels.At(level), was_related), levels.Exact(level)};
  });
  return *goal;
}

// Follows one branch of a refutation through the caller's own states.
class Narrator {
 public:
  Narrator(Workspace& workspace, const Refutation& refutation)
      : models_(workspace.models()),
        quotient_(workspace.quotient()),
        refutation_(refutation),
        row_(workspace.models().masses()) {}

  void Tell(Pair states, Explanation& explanation) {
    explanation.start = PositionOf(states);
    Difference& difference = explanation.difference;
    if (const Graph& graph = models_.graph(); graph.label(states.s) != graph.label(states.t)) {
      std::tie(difference.name, difference.in_first) =
          DifferingLabel(models_.observer(), graph.label(states.s), graph.label(states.t));
      return;
    }
    while (true) {
      const Failure& failure = *FailureOf(explanation.holds_in_first ? states : states.Flipped());
      const ActionId action = quotient_.graph.action(failure.choice);
      difference.in_first = failure.pair.s == ClassOf(states.s);
      difference.name = models_.observer().action_names()[action];
      difference.kind = failure.cuts.empty() ? Difference::Kind::kAction : Difference::Kind::kMass;
      if (failure.cuts.empty()) return;

      const Pair oriented = difference.in_first ? states : states.Flipped();
      const Entries choice = OwnChoice(oriented.s, failure.choice);
      const Cut& cut = *std::ranges::min_element(failure.cuts, {},
                                                 [](const Cut& c) { return c.mass - c.answered; });
      const std::optional<Pair> next = Cause(choice, oriented.t, action, cut);
      if (!next) return Describe(choice, cut, difference);
      states = difference.in_first ? *next : next->Flipped();
      explanation.path.push_back({difference.name, PositionOf(states)});
    }
  }

 private:
  StateId ClassOf(StateId state) const { return quotient_.class_of[state]; }
  Position PositionOf(Pair states) const {
    return {models_.StateOf(states.s), models_.StateOf(states.t)};
  }

  const Failure* FailureOf(Pair states) const {
    const std::uint32_t step = refutation_.Find({ClassOf(states.s), ClassOf(states.t)});
    return step == kNone ? nullptr : &refutation_.steps()[step].failure;
  }

  Entries OwnChoice(StateId state, ChoiceId of_class) {
    row_.Lift(models_.graph(), state, [&](StateId target) { return ClassOf(target); });
    return models_.graph().entries(
        row_.origin(of_class - quotient_.graph.choices(ClassOf(state))[0]));
  }

  bool IsIn(std::span<const StateId> classes, Entry entry) const {
    return std::ranges::binary_search(classes, ClassOf(entry.target));
  }

  // The answerer's target that is most like `from`: with its labels, and the
  // closest mass. In a tie, one that the cut does not rule out.
  std::optional<Entry> Counterpart(Entry from, StateId answerer, ActionId action,
                                   const Cut& cut) const {
    const Graph& graph = models_.graph();
    const auto remoteness = [&](Entry to) {
      return std::pair(std::abs(models_.masses()[from.value] - models_.masses()[to.value]),
                       IsIn(cut.unrelated, to));
    };
    std::optional<Entry> best;
    for (const ChoiceId answer : graph.choices(answerer)) {
      if (graph.action(answer) != action) continue;
      for (const Entry to : graph.entries(answer)) {
        if (graph.label(to.target) == graph.label(from.target) &&
            (!best || remoteness(to) < remoteness(*best)))
          best = to;
      }
    }
    return best;
  }

  // If a state of the cut's set has a counterpart of about its mass that is
  // unrelated to it, the real difference lies further on, between those two.
  std::optional<Pair> Cause(Entries choice, StateId answerer, ActionId action,
                            const Cut& cut) const {
    const MassTable& masses = models_.masses();
    std::optional<Pair> cause;
    Mass heaviest = 0;
    for (const Entry from : choice) {
      const Mass mass = masses[from.value];
      if (mass <= heaviest || !IsIn(cut.set, from)) continue;
      const std::optional<Entry> to = Counterpart(from, answerer, action, cut);
      if (!to || !IsIn(cut.unrelated, *to) || 2 * masses[to->value] < mass ||
          masses[to->value] > 2 * mass)
        continue;
      const Failure* const deeper = FailureOf({from.target, to->target});
      if (deeper == nullptr || deeper->cuts.empty()) continue;
      cause = {from.target, to->target};
      heaviest = mass;
    }
    return cause;
  }

  void Describe(Entries choice, const Cut& cut, Difference& difference) const {
    for (const Entry entry : choice) {
      if (IsIn(cut.set, entry)) difference.states.push_back(*models_.StateOf(entry.target));
    }
    difference.mass = cut.mass;
    difference.answered = cut.answered;
  }

  const Union& models_;
  const Quotient& quotient_;
  const Refutation& refutation_;
  LiftedRow row_;
};

}  // namespace

Rational JustBelow(const Rational& distance, const MassTable& masses) {
  const std::optional<Integer> common = masses.CommonDenominator();
  if (common && *common % Denominator(distance) == 0) return distance - Ratio(1, *common);
  const Rational room = distance / 1'000'000'000;
  return ShortDecimalBelow(distance - room / 8, room);
}

std::optional<Pair> Refute(Workspace& workspace, const Question& question,
                           const Tolerance& tolerance, const Rational& epsilon,
                           std::span<const Pair> goals, Refutation& refutation, SplitUse use) {
  const Problem problem = workspace.problem();
  if (question.discount.kind() != Discount::Kind::kNone) {
    return RefuteByLevels(problem, question, epsilon, goals, refutation);
  }
  Planner& planner = workspace.PlannerFor(TestKind::Of(question));
  for (const Pair goal : goals) {
    if (planner.Holds(goal, tolerance)) continue;
    refutation.BuildFromLog(goal, planner.Refutation(goal, tolerance), tolerance, epsilon, use);
    return goal;
  }
  return std::nullopt;
}

std::optional<Explanation> Explain(Workspace& workspace, const Question& question,
                                   const Tolerance& tolerance, const Rational& epsilon) {
  const Problem problem = workspace.problem();
  const Pair states = workspace.StatesOf(question.states);
  const std::vector<Pair> goals = GoalsOf(question.relation, workspace.ClassesOf(states));
  Refutation refutation(problem, TestKind::Of(question));
  const std::optional<Pair> refuted =
      Refute(workspace, question, tolerance, epsilon, goals, refutation);
  if (!refuted) return std::nullopt;
  refutation.Unfold(*refuted, tolerance);  // A path starts from its step.
  Explanation explanation = {
      .formula = FormulaOf(BuildProof(problem, workspace.names().observer(), refutation, *refuted,
                                      Purpose::kFormula)),
      .epsilon = epsilon,
      .holds_in_first = *refuted == goals[0]};
  Narrator(workspace, refutation).Tell(states, explanation);
  return explanation;
}

}  // namespace epsim::internal
