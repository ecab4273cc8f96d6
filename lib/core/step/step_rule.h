// The one-step test: the definition of every relation and distance here.
//
// A pair (s, t) passes over a relation R if every choice mu of s has an answer nu of t, with its
// action, whose deficit the tolerance admits; and for a symmetric test, the other way round too.
// The deficit is the mass of mu that a maximum flow along R cannot bring to nu, so this is the
// paper's condition on flows. Where no single answer will do, a JointRule may let several answer
// together. A slower delay answers with its masses thinned.
//
// Both engines, explanations and certificates use this test. Each passes a sink, which takes from
// it what they need: nothing, the pairs used, the flows or the cuts.
#ifndef EPSIM_CORE_STEP_STEP_RULE_H_
#define EPSIM_CORE_STEP_STEP_RULE_H_

#include <algorithm>
#include <memory>
#include <optional>

#include "core/flow/flow_solver.h"
#include "core/step/joint_rule.h"

namespace epsim::internal {

// How one challenge went.
struct Response {
  bool passed = false;
  // If it passed, upper() bounds the deficit from above; if not, lower() does from below.
  Estimate deficit = {};
  ChoiceId answer = kNone;             // A single answer that passes.
  const JointAnswer* joint = nullptr;  // If the joint rule was asked.
};

// A sink that takes nothing. Others hide the members that they need.
struct NoSink {
  // May meet a challenge by a flow of its own, whose deficit the tolerance surely admits.
  static std::optional<Estimate> Propose(const Challenge&) { return std::nullopt; }
  // Hears of every other challenge. Returns whether the test should go on.
  static bool Take(const Challenge&, const Response& response) { return response.passed; }
};

// One serves one thread.
class StepRule {
 public:
  struct Outcome {
    bool passed = true;
    Mass deficit = 0;  // If it passed, at least its largest deficit.
  };

  StepRule(const Problem& problem, TestKind kind, FlowCache* cache = nullptr)
      : graph_(problem.graph),
        kind_(kind),
        flows_(problem.graph, problem.masses, problem.tuning, problem.context, cache) {
    if (kind.rule->make_joint_rule != nullptr)
      joint_rule_ = kind.rule->make_joint_rule(problem, flows_.pulse(), flows_.counters());
  }

  FlowSolver& flows() { return flows_; }

  // A flow is good enough once its deficit is down to `floor`, which saves work.
  template <class Relation, class Sink = NoSink>
  Outcome Test(Pair pair, const Relation& related, const Tolerance& tolerance, Mass floor,
               Sink&& sink = {}) {
    Outcome outcome;
    flows_.StartPair();
    ForEachChallenge(graph_, flows_.masses().rates(), pair, kind_.symmetric,
                     [&](const Challenge& challenge) {
                       if (const std::optional<Estimate> proposed = sink.Propose(challenge)) {
                         outcome.deficit = std::max(outcome.deficit, proposed->upper());
                         return true;
                       }
                       const Response response =
                           Respond(challenge, related, tolerance, std::max(floor, outcome.deficit));
                       outcome = {outcome.passed && response.passed,
                                  std::max(outcome.deficit, response.deficit.upper())};
                       return sink.Take(challenge, response);
                     });
    return outcome;
  }

  // The least tolerance at which the pair passes, or `floor` if that is more; above 1 if an action
  // is missing. The a-priori test has none.
  Rational Deficit(Pair pair, Related related, Rational floor = 0);
  // With combined transitions, for a challenge that has an answer: see JointRule::Best.
  JointAnswer BestMixture(const Challenge& challenge, Related related) {
    return joint_rule_->Best(challenge, related);
  }

  // A maximum flow from the challenge's choice to `answer`. It holds until the next call.
  const ExactFlow& FlowTo(ChoiceId answer, const Challenge& challenge, Related related) {
    return flows_.Exactly(challenge.choice, answer, challenge.From(related));
  }

 private:
  template <class Relation>
  Estimate EstimateDeficit(const Challenge& challenge, ChoiceId answer, const Relation& related,
                           Mass floor) {
    return challenge.by_second ? flows_.SinkDeficit(answer, challenge.choice, related, floor)
                               : flows_.SourceDeficit(challenge.choice, answer, related, floor);
  }

  template <class Relation>
  Response Respond(const Challenge& challenge, const Relation& related, const Tolerance& tolerance,
                   Mass floor) {
    floor = std::min(floor, tolerance.units());
    Response best = {.deficit = {flows_.masses().never()}};
    for (const ChoiceId answer : challenge.answers) {
      const Estimate deficit = EstimateDeficit(challenge, answer, related, floor);
      const bool passes = tolerance.SurelyAdmits(deficit) ||
                          (!tolerance.SurelyRejects(deficit) &&
                           tolerance.Admits(FlowTo(answer, challenge, related).SourceDeficit()));
      if (passes && (!best.passed || deficit.upper() < best.deficit.upper())) {
        best = {true, deficit, answer};
        if (deficit.upper() <= floor) break;
      } else if (!best.passed && deficit.lower() < best.deficit.lower()) {
        best.deficit = deficit;
      }
    }
    if (best.passed || !joint_rule_ || challenge.answers.size() < 2) return best;
    joint_ = joint_rule_->Answer(challenge, related, tolerance);
    // Or else all that is known is on which side of the tolerance the deficit lies.
    return {joint_.passed, joint_.deficit.value_or(Estimate{tolerance.units(), 1}), kNone, &joint_};
  }

  const Graph& graph_;
  TestKind kind_;
  FlowSolver flows_;
  std::unique_ptr<JointRule> joint_rule_;
  JointAnswer joint_;
};

}  // namespace epsim::internal

#endif  // EPSIM_CORE_STEP_STEP_RULE_H_
