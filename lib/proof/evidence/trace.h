// The way to where two states part: first over classes, and then in the caller's own states.
#ifndef EPSIM_PROOF_EVIDENCE_TRACE_H_
#define EPSIM_PROOF_EVIDENCE_TRACE_H_

#include <optional>
#include <vector>

#include "core/refutation/refutation.h"
#include "epsim/explanation.h"
#include "proof/evidence/subject.h"

namespace epsim::internal {

// It starts at a pair of classes with equal labels.
struct Trace {
  struct Move {
    bool by_second = false;  // Whose choice it is.
    ChoiceId choice = kNone;
    ChoiceId answer = kNone;
  };
  struct Leg {
    Move move;
    Pair reached;
  };
  struct Ending {
    Move move = {};
    bool lacks_action = false;
    std::vector<StateId> set = {};  // Targets of the choice, ascending.
    std::vector<StateId> answering =
        {};  // Those of the answer that are related to the set, sorted.
    Rational mass = {};
    Rational answered = {};
    Mixture mixture = {};  // In place of the move's answer.
  };

  std::vector<Leg> legs = {};
  Ending ending = {};
  std::optional<Rational> distance = {};
};

// See Explanation::path. The planner's test must have a distance, and the pair's must be above 0.
Trace TraceOfCause(Planner& planner, Pair pair);
// For questions without a distance to go by. The refutation must have the pair.
Trace TraceOfBranch(const Problem& problem, const Refutation& refutation, Pair pair);

// Fills in all but the formula. `goal` is the pair of classes that `refutation` has; it is that of
// `states` or, unless the explanation holds in the first, its mirror image.
void WritePath(const Subject& subject, const Refutation& refutation, Pair goal,
               Explanation& explanation);

}  // namespace epsim::internal

#endif  // EPSIM_PROOF_EVIDENCE_TRACE_H_
