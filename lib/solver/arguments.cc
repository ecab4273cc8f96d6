#include "solver/arguments.h"

#include "core/problem/problem.h"
#include "core/step/rules.h"

namespace epsim::internal {
namespace {

void RequireCoherent(const Question& question) {
  RequireArgument(!question.combined || HasDistance(question.relation),
                  "combined transitions do not go with an a-priori relation, in which each set of "
                  "states may have an answer of its own; leave out combined transitions",
                  Option::kNotCombined);
  if (question.discount.kind() == Discount::Kind::kNone) return;
  RequireArgument(question.discount.depth().has_value(), "an exponential discount needs a depth",
                  Option::kDepth);
  RequireArgument(HasDistance(question.relation), "the a-priori relations have no discounted form");
}

}  // namespace

void RequireRelationQuestion(const Question& question, const Rational& epsilon) {
  RequireProbability(epsilon, "epsilon");
  RequireCoherent(question);
  RequireArgument(question.discount.kind() != Discount::Kind::kList || epsilon == 0,
                  "a list of tolerances takes the place of epsilon, which must be 0");
}

void RequireDistanceQuestion(const Question& question, const Method& method) {
  RequireCoherent(question);
  RequireArgument(HasDistance(question.relation),
                  "the a-priori relations have no distance here; check one at a given epsilon");
  RequireArgument(question.discount.kind() != Discount::Kind::kList,
                  "a list of tolerances defines a relation, but no distance");
  RequireArgument(
      question.discount.kind() == Discount::Kind::kNone || method.algorithm == Algorithm::kAuto,
      "a discounted distance has an algorithm of its own; leave the choice at auto");
  RequireArgument(method.steps >= 1 && method.steps <= kLargestCount,
                  Cat("the number of steps must be from 1 to ", kLargestCount));
  RequireArgument(method.delta > 0 && method.delta <= 1, "delta must be above 0 and at most 1");
}

}  // namespace epsim::internal
