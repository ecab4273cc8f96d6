#include "api/whole.h"

#include <numeric>

#include "algorithms/bisection.h"
#include "algorithms/exact.h"
#include "algorithms/levels.h"
#include "algorithms/steps.h"
#include "algorithms/sweep.h"
#include "partition/envelope.h"
#include "refine/block_relation.h"
#include "refine/candidates.h"
#include "refine/sieve.h"

namespace epsim::internal {
namespace {

// Where few of the candidates are related, a list of those is the smaller start.
void ListIfSparse(const Problem& problem, ClassRelation& relation) {
  std::size_t count = 0;
  for (const std::uint64_t word : relation.members) count += CountBits(word);
  if (count > relation.index.size() / 16) return;
  std::vector<Pair> pairs;
  pairs.reserve(count);
  std::uint32_t row = 0;
  for (std::size_t word = 0; word < relation.members.size(); ++word) {
    relation.index.ForEachIn(word, relation.members[word], row,
                             [&](PairId, Pair pair) { pairs.push_back(pair); });
  }
  relation.index =
      PairIndex::OfList(std::move(pairs), problem.graph.state_count(), relation.index.symmetric());
  SetFirstBits(relation.members, relation.index.size());
}

// Stands in for the envelope. Where the relation is too dense for it, bits are smaller and faster.
void NarrowByBlocks(const Problem& problem, TestKind kind, const Integer& epsilon,
                    PairIndex& candidates) {
  constexpr std::size_t kLeastGain = 128;
  if (kind.apriori || !problem.tuning.envelope || EnvelopeApplies(problem, kind)) return;
  if (auto listed = CandidatesByBlocks(problem, epsilon, candidates.size() / kLeastGain)) {
    candidates = *std::move(listed);
  }
}

// Rounding up must not carry a pair that is known to be `within` the greatest distance past it.
void CapAt(const Rational& greatest, const Bits& within, PairValues& distances) {
  const std::uint32_t capped = distances.Add(greatest);
  ForEachBit(within, [&](PairId id) {
    if (distances.values[distances.of_pair[id]] > greatest) distances.of_pair[id] = capped;
  });
}

ClassDistances DiscountedDistances(const Problem& problem, const Question& question,
                                   const Rational& delta, Goals goals) {
  const TestKind kind = TestKind::Of(question.relation);
  ClassDistances result = {CandidatesFor(problem, question, 0, goals)};
  if (IsLinearAtOwnDepth(question.discount)) {
    Refinement refinement(problem, kind, result.index);
    result.distances = LinearDistances(refinement, question.discount, problem.masses);
    return result;
  }
  const Reservation memory(problem.context, result.index.size() * (goals ? 4 : 12));
  std::vector<PairId> pairs(goals ? 0 : result.index.size());
  std::iota(pairs.begin(), pairs.end(), 0);
  for (const Pair goal : goals.value_or(std::span<const Pair>())) {
    if (const PairId id = result.index.Find(goal.s, goal.t); id != kNoPair) pairs.push_back(id);
  }
  const Integer grid = -FloorTimes(-1 / delta, 1);
  result.precision = Ratio(1, grid);
  result.distances =
      LeastEpsilons(problem, kind, result.index, std::move(pairs), question.discount, grid);
  return result;
}

}  // namespace

bool IsLinearAtOwnDepth(const Discount& discount) {
  return discount.kind() == Discount::Kind::kLinear &&
         Denominator(discount.rate()) == *discount.depth();
}

const Rational& ClassDistances::At(Pair pair) const {
  static const Rational kOne = 1;
  if (pair.s == pair.t) return distances.values[0];
  const PairId id = index.Find(pair.s, pair.t);
  return id == kNoPair ? kOne : distances.values[distances.of_pair[id]];
}

PairIndex CandidatesFor(const Problem& problem, const Question& question, const Integer& epsilon,
                        Goals goals) {
  PairIndex all = AllCandidates(problem, TestKind::Of(question.relation),
                                IsDiscounted(question) ? std::nullopt : std::optional(epsilon));
  if (!goals) return all;
  return CandidatesBelow(problem, std::move(all), *goals,
                         question.discount.depth().value_or(UINT64_MAX));
}

ClassRelation WholeRelation(const Problem& problem, const Question& question,
                            const Rational& epsilon, Goals goals) {
  const Integer units = problem.masses.ToUnits(epsilon);
  ClassRelation result = {CandidatesFor(problem, question, units, goals)};
  const TestKind kind = TestKind::Of(question.relation);
  if (!goals && !IsDiscounted(question)) NarrowByBlocks(problem, kind, units, result.index);
  Refinement refinement(problem, kind, result.index);
  if (IsDiscounted(question)) {
    RunLevels(refinement, Tolerances(question.discount, epsilon, problem.masses));
  } else {
    if (const auto possible = goals ? std::nullopt : Sift(problem, kind, result.index, units)) {
      refinement.Restrict(*possible);
      refinement.RemoveFailed();
    }
    refinement.RefineTo(units);
  }
  result.members = refinement.relation().bits;
  return result;
}

ClassDistances WholeDistances(const Problem& problem, const Question& question,
                              const Method& method, const Rational& greatest, Goals goals) {
  if (IsDiscounted(question)) return DiscountedDistances(problem, question, method.delta, goals);
  const TestKind kind = TestKind::Of(question.relation);
  ClassRelation start =
      greatest < 1 ? WholeRelation(problem, question, greatest, goals)
                   : ClassRelation{CandidatesFor(problem, question, problem.one() - 1, goals)};
  if (greatest < 1) ListIfSparse(problem, start);
  ClassDistances result = {std::move(start.index)};
  if (method.algorithm == Algorithm::kExact) {
    result.distances = Exact(problem, kind, result.index);
    return result;
  }
  Refinement refinement(problem, kind, result.index);
  if (method.algorithm == Algorithm::kSteps) {
    const auto steps = static_cast<std::int64_t>(method.steps);
    result.precision = Rational(1, steps);
    result.distances = Steps(refinement, problem, steps);
  } else if (method.algorithm == Algorithm::kBisection) {
    const Integer width = problem.masses.ToUnits(method.delta);
    result.precision = problem.masses.ToRational(width);
    result.distances = BisectAll(refinement, problem, width);
  } else {
    if (greatest < 1) refinement.Restrict(start.members);
    result.distances = Sweep(refinement, problem.masses);
  }
  if (greatest < 1 && result.precision > 0) CapAt(greatest, start.members, result.distances);
  return result;
}

void BisectGoals(const Problem& problem, const Question& question, const Rational& delta,
                 std::span<const Pair> goals, Interval& bounds) {
  const PairIndex candidates = CandidatesFor(problem, question, problem.one() - 1, goals);
  Refinement refinement(problem, TestKind::Of(question.relation), candidates);
  for (const auto [s, t] : goals) {
    if (!refinement.relation()(s, t)) bounds.lower = bounds.upper;
  }
  Bisect(refinement, goals, problem.masses.ToUnits(delta), bounds);
}

}  // namespace epsim::internal
