// Tells a trace over classes in the caller's own states and choices.
#include <algorithm>

#include "core/partition/lifted_row.h"
#include "proof/evidence/proof_builder.h"
#include "proof/evidence/trace.h"

namespace epsim::internal {
namespace {

class PathWriter {
 public:
  explicit PathWriter(const Subject& subject)
      : quotient_(subject.quotient),
        models_(subject.models),
        row_(subject.models.masses()),
        states_(subject.states) {}

  Position position() const { return {models_.StateOf(states_.s), models_.StateOf(states_.t)}; }

  PathStep Follow(const Trace::Leg& leg, bool mirrored) {
    const Own own = OwnOf(leg.move, mirrored);
    const ChoicePair choices = IndicesOf(own);
    const Pair reached = mirrored ? leg.reached.Flipped() : leg.reached;
    states_ = {HeaviestIn(own.first, reached.s), HeaviestIn(own.second, reached.t)};
    return {ActionOf(leg.move), position(), choices,
            quotient_.graph.rate(leg.move.choice) != kNoDelay};
  }

  Difference End(const Trace::Ending& ending, bool mirrored) {
    const Own own = OwnOf(ending.move, mirrored);
    const bool in_first = ending.move.by_second == mirrored;
    Difference difference = {
        .kind = ending.lacks_action ? Difference::Kind::kAction : Difference::Kind::kMass,
        .in_first = in_first,
        .name = ActionOf(ending.move),
        .states = TargetsIn(in_first ? own.first : own.second, ending.set),
        .mass = ending.mass,
        .answered = ending.answered,
        .choices = IndicesOf(own),
        .answering = TargetsIn(in_first ? own.second : own.first, ending.answering)};
    NameMixture(ending, in_first ? states_.t : states_.s, difference);
    if (quotient_.graph.rate(ending.move.choice) != kNoDelay) {
      difference.kind = Difference::Kind::kRate;
      difference.exit_rate = ExitRateOf(in_first ? states_.s : states_.t);
      if (!ending.lacks_action)
        difference.answering_exit_rate = ExitRateOf(in_first ? states_.t : states_.s);
    }
    return difference;
  }

 private:
  // Choices of the present states, or kNone.
  struct Own {
    ChoiceId first;
    ChoiceId second;
  };

  StateId ClassOf(StateId state) const { return quotient_.class_of[state]; }
  const std::string& ActionOf(Trace::Move move) const {
    return models_.observer().action_name(quotient_.graph.action(move.choice));
  }

  Rational ExitRateOf(StateId state) const {
    RateId rate = kNoDelay;
    for (const ChoiceId choice : models_.graph().choices(state))
      rate = std::max(rate, models_.graph().rate(choice));
    return models_.masses().rates()[rate];
  }

  ChoiceId OwnChoice(StateId state, ChoiceId of_class) {
    if (of_class == kNone) return kNone;
    row_.Lift(models_.graph(), state, [&](StateId target) { return ClassOf(target); });
    return row_.origin(of_class - quotient_.graph.choices(ClassOf(state))[0]);
  }
  Own OwnOf(Trace::Move move, bool mirrored) {
    if (move.by_second != mirrored) std::swap(move.choice, move.answer);
    return {OwnChoice(states_.s, move.choice), OwnChoice(states_.t, move.answer)};
  }
  ChoicePair IndicesOf(Own own) const {
    return {models_.IndexOfChoice(states_.s, own.first),
            models_.IndexOfChoice(states_.t, own.second)};
  }

  // The choice that stands for a missing action is alone with it, so every part has an index.
  void NameMixture(const Trace::Ending& ending, StateId answerer, Difference& difference) {
    for (const MixedAnswer& part : ending.mixture) {
      const ChoiceId own = OwnChoice(answerer, part.answer);
      difference.mixture.push_back({models_.IndexOfChoice(answerer, own).value(), part.weight});
      for (const State target : TargetsIn(own, ending.answering)) {
        if (std::ranges::find(difference.answering, target) == difference.answering.end())
          difference.answering.push_back(target);
      }
    }
    std::ranges::sort(difference.mixture, {}, &WeightedChoice::index);
  }

  StateId HeaviestIn(ChoiceId choice, StateId of_class) const {
    return std::ranges::max(
               models_.graph().entries(choice), {},
               [&](Entry entry) {
                 return ClassOf(entry.target) == of_class ? models_.masses()[entry.value] : -1;
               })
        .target;
  }
  std::vector<State> TargetsIn(ChoiceId choice, std::span<const StateId> classes) const {
    std::vector<State> targets;
    for (const Entry entry : choice == kNone ? Entries() : models_.graph().entries(choice)) {
      if (std::ranges::binary_search(classes, ClassOf(entry.target))) {
        targets.push_back(*models_.StateOf(entry.target));
      }
    }
    return targets;
  }

  const Quotient& quotient_;
  const Union& models_;
  LiftedRow row_;
  Pair states_;
};

}  // namespace

void WritePath(const Subject& subject, const Refutation& refutation, Pair goal,
               Explanation& explanation) {
  const Problem problem = subject.problem();
  const bool has_cause = subject.has_cause();
  const bool mirrored = !explanation.holds_in_first;
  subject.models.Restore();
  PathWriter writer(subject);
  explanation.start = writer.position();
  if (problem.graph.label(goal.s) != problem.graph.label(goal.t)) {
    const Pair asked = mirrored ? goal.Flipped() : goal;
    std::tie(explanation.difference.name, explanation.difference.in_first) = DifferingLabel(
        subject.models.observer(), problem.graph.label(asked.s), problem.graph.label(asked.t));
    if (has_cause) explanation.distance = 1;
    return;
  }
  const Trace trace =
      has_cause ? TraceOfCause(subject.planner, goal) : TraceOfBranch(problem, refutation, goal);
  explanation.path.reserve(trace.legs.size());
  for (const Trace::Leg& leg : trace.legs) {
    explanation.path.push_back(writer.Follow(leg, mirrored));
    problem.context.Poll(16);
  }
  explanation.difference = writer.End(trace.ending, mirrored);
  explanation.distance = trace.distance;
}

}  // namespace epsim::internal
