// Why one pair fails the one-step test, in the terms that a formula needs.
#ifndef EPSIM_CORE_REFUTATION_FAILURE_H_
#define EPSIM_CORE_REFUTATION_FAILURE_H_

#include <optional>
#include <vector>

#include "core/step/step_rule.h"

namespace epsim::internal {

// A set E of targets that outweighs some answers: outside `unrelated`, each of them falls short of
// `mass` by more than the tolerance admits. Cuts with a weight below 1 do so only in their sum.
struct Cut {
  std::vector<StateId> set;
  Rational mass;
  std::vector<StateId> unrelated;  // Targets of the answers, unrelated to all of E.
  // The most that one of the answers gives to R(E); with a weight, what the best mixture gives.
  Rational answered;
  Rational weight = 1;
};

struct MixedAnswer {
  ChoiceId answer;
  Rational weight;
};
using Mixture = std::vector<MixedAnswer>;  // The answers ascend, and the weights are above 0.

Mixture MixtureOf(const Challenge& challenge, const JointAnswer& joint);

struct Failure {
  Pair pair;  // The first state has the choice, and the second cannot answer it.
  ChoiceId choice;
  // One for each answer. If those may answer together: one for all, or several with weights.
  std::vector<Cut> cuts;
  Mixture mixture = {};  // With weights: the best one, unless a single answer is as good.
};

// The step rule's sink for cuts.
class FailureFinder : public NoSink {
 public:
  FailureFinder(const Problem& problem, TestKind kind) : problem_(problem), rule_(problem, kind) {}

  // The pair must fail. Of its failures, this is one that leans on few pairs.
  Failure Find(Pair pair, const Tolerance& tolerance, Related related);

  bool Take(const Challenge& challenge, const Response& response);

 private:
  Cut SmallCut(const Challenge& challenge, ChoiceId answer);
  std::optional<Cut> CutOf(Entries set, IdRange answers, Related related) const;
  std::optional<std::vector<Cut>> CutsOf(std::span<const JointAnswer::WeightedSet> sets,
                                         IdRange answers, Related related) const;
  bool NameUnrelated(std::span<Cut> cuts, ChoiceId answer, Related related) const;
  void FindJointCuts(const Challenge& challenge, const JointAnswer& joint, Failure& failure);

  Problem problem_;
  StepRule rule_;

  // Of the current call.
  Pair pair_ = {};
  const Tolerance* tolerance_ = nullptr;
  const Related* related_ = nullptr;
  std::optional<Failure> best_;
  ChoiceId choice_ = kNone;  // Of the challenge that has failed.
};

}  // namespace epsim::internal

#endif  // EPSIM_CORE_REFUTATION_FAILURE_H_
