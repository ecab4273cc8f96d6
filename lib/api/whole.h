// Questions that take the engine for whole relations: the choice of candidates
// and of the algorithm.
#ifndef EPSIM_API_WHOLE_H_
#define EPSIM_API_WHOLE_H_

#include <optional>
#include <span>
#include <vector>

#include "algorithms/pair_values.h"
#include "epsim/question.h"
#include "refine/search.h"

namespace epsim::internal {

// The pairs of classes that an answer is needed for, or nothing for all of them.
using Goals = std::optional<std::span<const Pair>>;

// Both results are of the one-step test's own relation: for two-way simulation,
// that is simulation.
struct ClassRelation {
  PairIndex index;
  Bits members = {};

  PairSet set() const { return {index, members}; }
};

struct ClassDistances {
  PairIndex index;  // The pairs outside it are at distance 1, or above `greatest`.
  PairValues distances = {};
  Rational precision = {};

  const Rational& At(Pair pair) const;
};

PairIndex CandidatesFor(const Problem& problem, const Question& question, const Integer& epsilon,
                        Goals goals);

ClassRelation WholeRelation(const Problem& problem, const Question& question,
                            const Rational& epsilon, Goals goals);

// Values above `greatest` are only known to be above it.
ClassDistances WholeDistances(const Problem& problem, const Question& question,
                              const Method& method, const Rational& greatest, Goals goals);

// For the largest distance among `goals`. The bounds stay sound if it is stopped.
void BisectGoals(const Problem& problem, const Question& question, const Rational& delta,
                 std::span<const Pair> goals, Interval& bounds);

inline bool IsDiscounted(const Question& question) {
  return question.discount.kind() != Discount::Kind::kNone;
}

// Whether the discounted distance is Algorithm C's, which is exact.
bool IsLinearAtOwnDepth(const Discount& discount);

}  // namespace epsim::internal

#endif  // EPSIM_API_WHOLE_H_
