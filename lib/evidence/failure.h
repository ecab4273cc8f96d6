// Why one pair fails the one-step test, in the terms that a formula needs.
#ifndef EPSIM_EVIDENCE_FAILURE_H_
#define EPSIM_EVIDENCE_FAILURE_H_

#include <optional>
#include <vector>

#include "step/step_rule.h"

namespace epsim::internal {

// A set E of targets that outweighs some answers: outside `unrelated`, each of them falls short of
// `mass` by more than the tolerance admits.
struct Cut {
  std::vector<StateId> set;
  Rational mass;
  std::vector<StateId> unrelated;  // Targets of the answers, unrelated to all of E.
  Rational answered;               // The most that one of the answers gives to R(E).
};

struct Failure {
  Pair pair;  // The first state has the choice, and the second cannot answer it.
  ChoiceId choice;
  std::vector<Cut> cuts;  // One for each answer, or one for all in the a-priori test.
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

  Problem problem_;
  StepRule rule_;

  // Of the current call.
  Pair pair_ = {};
  const Tolerance* tolerance_ = nullptr;
  const Related* related_ = nullptr;
  std::optional<Failure> best_;
};

}  // namespace epsim::internal

#endif  // EPSIM_EVIDENCE_FAILURE_H_
