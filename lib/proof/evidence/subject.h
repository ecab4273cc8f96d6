// What evidence is about, and what it is made from.
#ifndef EPSIM_PROOF_EVIDENCE_SUBJECT_H_
#define EPSIM_PROOF_EVIDENCE_SUBJECT_H_

#include "core/planner/planner.h"
#include "core/problem/union.h"

namespace epsim::internal {

struct Subject {
  Question question;
  Pair states;  // Of `models`.
  const Quotient& quotient;
  Planner& planner;  // For the question's test, and set to proving.
  Union& models;     // Its graph may have been shed.

  Problem problem() const { return planner.problem(); }
  TestKind kind() const { return planner.kind(); }
  // The pairs of classes that make up the answer.
  std::vector<Pair> goals() const {
    return GoalsOf(question.relation, {quotient.class_of[states.s], quotient.class_of[states.t]});
  }
  // Whether an explanation leads to the cause of a distance.
  bool has_cause() const { return kind().rule->has_distance && !IsDiscounted(question); }
};

}  // namespace epsim::internal

#endif  // EPSIM_PROOF_EVIDENCE_SUBJECT_H_
