// Why one pair fails the one-step test, in the terms that a formula needs.
#ifndef EPSIM_REFINE_FAILURE_H_
#define EPSIM_REFINE_FAILURE_H_

#include <optional>
#include <vector>

#include "flow/apriori.h"
#include "flow/network.h"

namespace epsim::internal {

// A set E of targets that outweighs some answers: each of them has less than
// `mass` - epsilon outside `unrelated`.
struct Cut {
  std::vector<StateId> set;
  Integer mass;
  std::vector<StateId> unrelated;  // Targets of the answers, unrelated to all of E.
  Integer answered;                // The most that one of the answers gives to R(E).
};

struct Failure {
  Pair pair;  // The first state has the choice, and the second cannot answer it.
  ChoiceId choice;
  std::vector<Cut> cuts;  // One for each answer, or one for all in the a-priori test.
};

class FailureFinder {
 public:
  FailureFinder(const Problem& problem, TestKind kind)
      : problem_(problem), kind_(kind), masses_(problem.masses) {}

  // The pair must fail. Of its failures, this is one that leans on few pairs.
  Failure Find(Pair pair, const Integer& epsilon, Related related);

 private:
  std::optional<std::vector<Cut>> CutsOf(ChoiceId choice, IdRange answers, const Integer& epsilon,
                                         Related related);
  std::optional<Cut> SmallCut(ChoiceId choice, ChoiceId answer, const Integer& epsilon,
                              Related related);
  std::optional<Cut> CutOf(Entries set, IdRange answers, const Integer& epsilon,
                           Related related) const;

  Problem problem_;
  TestKind kind_;
  Masses<Integer> masses_;
  Network<Integer> network_;
  PathScratch paths_;
};

}  // namespace epsim::internal

#endif  // EPSIM_REFINE_FAILURE_H_
