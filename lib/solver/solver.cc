#include "epsim/solver.h"

#include <algorithm>

#include "algorithms/discounted.h"
#include "analysis/diff/mismatches.h"
#include "proof/evidence/evidence.h"
#include "proof/evidence/state_witness.h"
#include "solver/algorithm_table.h"
#include "solver/arguments.h"
#include "solver/given_pairs.h"
#include "solver/interruption.h"
#include "solver/pair_table.h"
#include "solver/solver_impl.h"
#include "solver/state_classes.h"

namespace epsim {

using internal::InterruptionOf;
using internal::IsDiscounted;
using internal::Pair;
using internal::RequireArgument;
using internal::Workspace;

namespace {

std::optional<Explanation> ExplainAt(Workspace& workspace, const Question& question,
                                     const Rational& epsilon) {
  return Explain(workspace, workspace.Simplified(question), workspace.problem().AtMost(epsilon),
                 epsilon);
}

}  // namespace

Solver::Solver(const Model& model, const SolverOptions& options)
    : impl_(
          internal::Guarded([&] { return std::make_unique<Impl>(std::vector{model}, options); })) {}
Solver::Solver(const Model& left, const Model& right, const SolverOptions& options)
    : impl_(internal::Guarded([&] {
        return std::make_unique<Impl>(std::vector{left, right}, options);
      })) {}
Solver::Solver(Solver&&) noexcept = default;
Solver& Solver::operator=(Solver&&) noexcept = default;
Solver::~Solver() = default;

Verdict Solver::Check(const Rational& epsilon, const Question& question, const Limits& limits) try {
  internal::RequireRelationQuestion(question, epsilon);
  impl_->RequireStates(question.states);
  Verdict verdict;
  verdict.interruption = InterruptionOf([&] {
    const bool holds =
        impl_->Run(limits, [&](Workspace& w) { return Holds(w, w.Simplified(question), epsilon); });
    verdict.outcome = holds ? Verdict::Outcome::kRelated : Verdict::Outcome::kUnrelated;
  });
  return verdict;
} catch (const std::bad_alloc&) {
  internal::ThrowOutOfMemory();
}

Bounds Solver::Distance(const Question& question, const Method& method, const Limits& limits) try {
  internal::RequireDistanceQuestion(question, method);
  impl_->RequireStates(question.states);
  Bounds bounds;
  bounds.interruption = InterruptionOf([&] {
    impl_->Run(limits,
               [&](Workspace& w) { FindDistance(w, w.Simplified(question), method, bounds); });
  });
  return bounds;
} catch (const std::bad_alloc&) {
  internal::ThrowOutOfMemory();
}

std::optional<Explanation> Solver::Explain(const Rational& epsilon, const Question& question,
                                           const Limits& limits) try {
  internal::RequireRelationQuestion(question, epsilon);
  impl_->RequireStates(question.states);
  RequireArgument(question.discount.kind() != Discount::Kind::kList,
                  "formulas have no meaning under a list of tolerances");
  return impl_->Run(limits, [&](Workspace& w) { return ExplainAt(w, question, epsilon); });
} catch (const std::bad_alloc&) {
  internal::ThrowOutOfMemory();
}

std::optional<Explanation> Solver::ExplainDistance(const Question& question,
                                                   const Limits& limits) try {
  internal::RequireDistanceQuestion(question, {});
  impl_->RequireStates(question.states);
  return impl_->Run(limits, [&](Workspace& workspace) -> std::optional<Explanation> {
    Bounds bounds;
    FindDistance(workspace, workspace.Simplified(question), {}, bounds);
    if (bounds.upper == 0) return std::nullopt;
    if (!IsDiscounted(question)) {
      const Question simplified = workspace.Simplified(question);
      return internal::Explain(workspace, simplified, workspace.problem().Below(bounds.upper),
                               JustBelow(bounds.upper, workspace.masses(), simplified.combined));
    }
    if (!internal::IsLinearAtOwnDepth(question.discount)) {
      return ExplainAt(workspace, question, bounds.lower);
    }
    // The pair fell at the level whose tolerance is one step below its distance.
    const std::uint64_t steps = *question.discount.depth();
    const Rational epsilon = bounds.upper - question.discount.rate();
    Question at_that_level = question;
    at_that_level.discount = Discount::Linear(
        steps, static_cast<std::uint64_t>(internal::FloorTimes(1 - epsilon, steps).small()));
    return ExplainAt(workspace, at_that_level, epsilon);
  });
} catch (const std::bad_alloc&) {
  internal::ThrowOutOfMemory();
}

std::optional<Witness> Solver::FindWitness(const Rational& epsilon, const Question& question,
                                           const Limits& limits) try {
  internal::RequireRelationQuestion(question, epsilon);
  impl_->RequireStates(question.states);
  RequireArgument(!IsDiscounted(question), "there are no witnesses under a discount");
  RequireArgument(internal::TestKind::Of(question).has_distance(),
                  "an a-priori relation has no flows to give as a witness; certify it instead");
  return impl_->Run(limits, [&](Workspace& w) -> std::optional<Witness> {
    if (!Holds(w, w.Simplified(question), epsilon)) return std::nullopt;
    return WitnessInStates(w, w.Simplified(question), epsilon);
  });
} catch (const std::bad_alloc&) {
  internal::ThrowOutOfMemory();
}

Mismatches Solver::Diff(const DiffOptions& options, const Limits& limits) try {
  impl_->RequireStates(options.states);
  RequireArgument(
      options.order == DiffOptions::Order::kImpact || options.order == DiffOptions::Order::kGap,
      "the order of differences is by impact or by gap");
  return impl_->Run(limits, [&](Workspace& w) {
    return FindMismatches(w.models(), w.StatesOf(options.states), options, impl_->context);
  });
} catch (const std::bad_alloc&) {
  internal::ThrowOutOfMemory();
}

Certificate Solver::Certify(const Rational& epsilon, const Question& question,
                            const Limits& limits) try {
  internal::RequireRelationQuestion(question, epsilon);
  return impl_->Certify(question, limits, [&](Workspace& workspace, Claim& claim) {
    claim.kind = Holds(workspace, workspace.Simplified(question), epsilon)
                     ? Claim::Kind::kRelated
                     : Claim::Kind::kUnrelated;
    claim.value = epsilon;
  });
} catch (const std::bad_alloc&) {
  internal::ThrowOutOfMemory();
}

Certificate Solver::CertifyDistance(const Question& question, const Limits& limits) try {
  internal::RequireDistanceQuestion(question, {});
  return impl_->Certify(question, limits, [&](Workspace& workspace, Claim& claim) {
    Bounds bounds;
    FindDistance(workspace, workspace.Simplified(question), {}, bounds);
    claim.kind = Claim::Kind::kDistance;
    claim.value = bounds.upper;
  });
} catch (const std::bad_alloc&) {
  internal::ThrowOutOfMemory();
}

std::vector<Bounds> Solver::Distances(std::span<const StatePair> pairs, const Question& question,
                                      const Method& method, const Limits& limits) try {
  internal::RequireDistanceQuestion(question, method);
  for (const StatePair& pair : pairs) impl_->RequireStates(pair);
  std::vector<Bounds> all(pairs.size());
  const std::optional<Error> interruption = InterruptionOf([&] {
    impl_->Run(limits, [&](Workspace& workspace) {
      std::vector<Pair> classes;
      for (const StatePair& pair : pairs)
        classes.push_back(workspace.ClassesOf(workspace.StatesOf(pair)));
      FindDistances(workspace, classes, workspace.Simplified(question), method, all);
    });
  });
  for (Bounds& bounds : all) {
    if (!bounds.exact()) bounds.interruption = interruption;
  }
  return all;
} catch (const std::bad_alloc&) {
  internal::ThrowOutOfMemory();
}

RelatedPairs Solver::AllRelated(const Rational& epsilon, const Question& question,
                                const Limits& limits) try {
  internal::RequireRelationQuestion(question, epsilon);
  return impl_->Run(limits, [&](Workspace& w) {
    w.MergeClasses();
    internal::ClassValues relation =
        WholeRelation(w.problem(), w.Simplified(question), epsilon, std::nullopt);
    return RelatedPairs(std::make_shared<const internal::PairTable>(
        w.names(), w.quotient(), question.relation == Relation::kTwoWay, std::move(relation), 0));
  });
} catch (const std::bad_alloc&) {
  internal::ThrowOutOfMemory();
}

DistanceTable Solver::AllDistances(const Rational& greatest, const Question& question,
                                   const Method& method, const Limits& limits) try {
  internal::RequireProbability(greatest, "the greatest distance");
  internal::RequireDistanceQuestion(question, method);
  RequireArgument(internal::RowOf(method.algorithm).all_pairs != nullptr,
                  "the local algorithm serves single pairs; for all pairs use sweep");
  return impl_->Run(limits, [&](Workspace& w) {
    w.MergeClasses();
    internal::ClassValues distances =
        WholeDistances(w.problem(), w.Simplified(question), method, greatest, std::nullopt);
    const std::optional<Error> interruption = distances.values.interruption;
    const Rational reached = distances.values.reached;
    DistanceTable table(std::make_shared<const internal::PairTable>(
        w.names(), w.quotient(), question.relation == Relation::kTwoWay, std::move(distances),
        greatest));
    if (interruption) throw UnfinishedSweep(*interruption, reached, table);
    return table;
  });
} catch (const std::bad_alloc&) {
  internal::ThrowOutOfMemory();
}

StateClasses Solver::Classes(const Limits& limits) {
  return impl_->Run(limits, internal::ClassesOfStates);
}

void Solver::Reset() {
  internal::Guarded([&] { impl_->Reset(); });
}

const std::vector<std::string>& Solver::warnings() const { return impl_->warnings; }

// A deficit compares two distributions, which may both come from the worse model.
Rational Solver::rounding() const {
  Rational worst;
  for (const Side side : impl_->log.sides())
    worst = std::max(worst, impl_->log.base(side).rounding());
  return 2 * worst;
}

Statistics Solver::statistics() const {
  Statistics statistics = impl_->context.statistics();
  statistics.peak_memory = impl_->context.peak_memory();
  return statistics;
}

}  // namespace epsim
