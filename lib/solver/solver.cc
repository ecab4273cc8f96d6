#include "epsim/solver.h"

#include <algorithm>

#include "algorithms/discounted.h"
#include "core/step/rules.h"
#include "proof/evidence/evidence.h"
#include "proof/evidence/state_witness.h"
#include "solver/algorithm_table.h"
#include "solver/arguments.h"
#include "solver/given_pairs.h"
#include "solver/pair_table.h"
#include "solver/solver_impl.h"
#include "solver/state_classes.h"

namespace epsim {

using internal::InterruptionOf;
using internal::IsDiscounted;
using internal::Pair;
using internal::RequireArgument;
using internal::WeakScope;
using internal::WeakSolver;
using internal::Workspace;

namespace {

std::optional<Explanation> ExplainAt(Workspace& workspace, const Question& question,
                                     const Rational& epsilon) {
  const Question simplified = workspace.Simplified(question);
  // These go first, so that a planner that gives up has wasted no evidence.
  if (!IsDiscounted(question) && Holds(workspace, simplified, epsilon)) return std::nullopt;
  if (!IsDiscounted(question) && internal::HasDistance(question.relation))
    DistanceToProve(workspace, simplified);
  const internal::Subject subject = workspace.SubjectOf(question);
  return Explain(subject, subject.problem().AtMost(epsilon), epsilon);
}

std::optional<Explanation> ExplainDistanceOf(Workspace& workspace, const Question& question) {
  const auto [lower, upper] = DistanceToProve(workspace, workspace.Simplified(question));
  if (upper == 0) return std::nullopt;
  if (!IsDiscounted(question)) {
    const internal::Subject subject = workspace.SubjectOf(question);
    return Explain(subject, subject.problem().Below(upper),
                   JustBelow(upper, workspace.masses(), *subject.kind().rule));
  }
  if (!internal::IsLinearAtOwnDepth(question.discount))
    return ExplainAt(workspace, question, lower);
  // The pair fell at the level whose tolerance is one step below its distance.
  const std::uint64_t steps = *question.discount.depth();
  const Rational epsilon = upper - question.discount.rate();
  Question at_that_level = question;
  at_that_level.discount = Discount::Linear(
      steps, static_cast<std::uint64_t>(internal::FloorTimes(1 - epsilon, steps).small()));
  return ExplainAt(workspace, at_that_level, epsilon);
}

std::optional<Witness> WitnessAt(Workspace& workspace, const Question& question,
                                 const Rational& epsilon) {
  if (!Holds(workspace, workspace.Simplified(question), epsilon)) return std::nullopt;
  workspace.MergeClasses();  // Or it would list the pairs that edits have made equal.
  return WitnessInStates(workspace.SubjectOf(question), epsilon);
}

WeakScope ScopeOf(const Question& question, bool is_all = false) {
  internal::RequireWeakQuestion(question);
  return is_all ? WeakScope::OfAll(question.relation)
                : WeakScope::Of(question.states, question.relation);
}

Certificate CertificateOf(Workspace& workspace, const Question& question,
                          const Observation& observation, Claim::Kind kind, const Rational& value) {
  return Certify(workspace.SubjectOf(question), {.kind = kind,
                                                 .value = value,
                                                 .relation = question.relation,
                                                 .states = question.states,
                                                 .observation = observation,
                                                 .combined = question.combined});
}

}  // namespace

Solver::Solver(const Model& model, const SolverOptions& options)
    : Solver(OnDemand(model), options) {}
Solver::Solver(const Model& left, const Model& right, const SolverOptions& options)
    : Solver(OnDemand(left), OnDemand(right), options) {}
Solver::Solver(const OnDemand& model, const SolverOptions& options)
    : impl_(internal::Guarded([&] { return std::make_unique<Impl>(std::array{model}, options); })) {
}
Solver::Solver(const OnDemand& left, const OnDemand& right, const SolverOptions& options)
    : impl_(internal::Guarded([&] {
        return std::make_unique<Impl>(std::array{left, right}, options);
      })) {}
Solver::Solver(std::unique_ptr<Impl> impl) : impl_(std::move(impl)) {}
Solver::Solver(Solver&&) noexcept = default;
Solver& Solver::operator=(Solver&&) noexcept = default;
Solver::~Solver() = default;

Verdict Solver::Check(const Rational& epsilon, const Question& question, const Limits& limits) {
  return internal::Guarded([&] {
    internal::RequireRelationQuestion(question, epsilon);
    impl_->RequireStates(question.states);
    const auto holds = [&] {
      if (impl_->log.has_hosts()) return impl_->CheckOnDemand(epsilon, question, limits);
      if (impl_->is_weak()) {
        return impl_->RunWeak(limits, ScopeOf(question),
                              [&](WeakSolver& w) { return WeakCheck(w, epsilon, question); });
      }
      return impl_->Run(limits,
                        [&](Workspace& w) { return Holds(w, w.Simplified(question), epsilon); });
    };
    Verdict verdict;
    verdict.interruption = InterruptionOf([&] {
      verdict.outcome = holds() ? Verdict::Outcome::kRelated : Verdict::Outcome::kUnrelated;
    });
    return verdict;
  });
}

Bounds Solver::Distance(const Question& question, const Method& method, const Limits& limits) {
  return internal::Guarded([&]() -> Bounds {
    internal::RequireDistanceQuestion(question, method);
    impl_->RequireStates(question.states);
    if (impl_->log.has_hosts())
      return impl_->DistancesOnDemand({question.states}, question, method, limits)[0];
    if (impl_->is_weak()) {
      Bounds bounds;
      const std::optional<Error> interruption = InterruptionOf([&] {
        bounds = impl_->RunWeak(limits, ScopeOf(question),
                                [&](WeakSolver& w) { return WeakDistance(w, question, method); });
      });
      return interruption ? Bounds{.interruption = interruption} : bounds;
    }
    internal::Interval known;
    const std::optional<Error> interruption = InterruptionOf([&] {
      impl_->Run(limits,
                 [&](Workspace& w) { FindDistance(w, w.Simplified(question), method, known); });
    });
    return {known.lower, known.upper, interruption};
  });
}

std::optional<Explanation> Solver::Explain(const Rational& epsilon, const Question& question,
                                           const Limits& limits) {
  return internal::Guarded([&] {
    internal::RequireRelationQuestion(question, epsilon);
    impl_->RequireStates(question.states);
    RequireArgument(question.discount.kind() != Discount::Kind::kList,
                    "formulas have no meaning under a list of tolerances");
    if (impl_->log.has_hosts()) return impl_->ExplainOnDemand(epsilon, question, limits);
    if (impl_->is_weak()) {
      return impl_->AskExactly(question, limits,
                               [&](Solver& inner, const Question& asked, const Limits& rest) {
                                 return inner.Explain(epsilon, asked, rest);
                               });
    }
    return impl_->Run(limits, [&](Workspace& w) {
      return w.Proving([&] { return ExplainAt(w, question, epsilon); });
    });
  });
}

std::optional<Explanation> Solver::ExplainDistance(const Question& question, const Limits& limits) {
  return internal::Guarded([&] {
    internal::RequireDistanceQuestion(question, {});
    impl_->RequireStates(question.states);
    if (impl_->log.has_hosts()) return impl_->ExplainOnDemand({}, question, limits);
    if (impl_->is_weak()) {
      return impl_->AskExactly(question, limits,
                               [&](Solver& inner, const Question& asked, const Limits& rest) {
                                 return inner.ExplainDistance(asked, rest);
                               });
    }
    return impl_->Run(limits, [&](Workspace& w) {
      return w.Proving([&] { return ExplainDistanceOf(w, question); });
    });
  });
}

std::optional<Witness> Solver::FindWitness(const Rational& epsilon, const Question& question,
                                           const Limits& limits) {
  return internal::Guarded([&]() -> std::optional<Witness> {
    internal::RequireRelationQuestion(question, epsilon);
    impl_->RequireStates(question.states);
    RequireArgument(!IsDiscounted(question), "there are no witnesses under a discount");
    RequireArgument(!impl_->is_weak(),
                    "a witness would speak of the reduced models' choices; reduce the hidden steps "
                    "first, and ask about those",
                    Option::kNotWeak);
    RequireArgument(internal::HasDistance(question.relation),
                    "an a-priori relation has no flows to give as a witness; certify it instead");
    if (impl_->log.has_hosts()) return impl_->WitnessOnDemand(epsilon, question, limits);
    return impl_->Run(limits, [&](Workspace& w) {
      return w.Proving([&] { return WitnessAt(w, question, epsilon); });
    });
  });
}

Mismatches Solver::Diff(const DiffOptions& options, const Limits& limits) {
  return impl_->Diff(options, /*wants_groups=*/false, limits).places;
}

DiffSummary Solver::SummarizeDiff(const DiffOptions& options, const Limits& limits) {
  return impl_->Diff(options, /*wants_groups=*/true, limits);
}

Certificate Solver::Certify(const Rational& epsilon, const Question& question,
                            const Limits& limits) {
  return internal::Guarded([&]() -> Certificate {
    internal::RequireRelationQuestion(question, epsilon);
    impl_->RequireStates(question.states);
    RequireArgument(!IsDiscounted(question), "there are no certificates under a discount");
    if (impl_->is_weak()) {
      return impl_->AskExactly(question, limits,
                               [&](Solver& inner, const Question& asked, const Limits& rest) {
                                 return inner.Certify(epsilon, asked, rest);
                               });
    }
    const auto certify = [&](Workspace& w) {
      const bool holds = Holds(w, w.Simplified(question), epsilon);
      return CertificateOf(w, question, impl_->options.observation,
                           holds ? Claim::Kind::kRelated : Claim::Kind::kUnrelated, epsilon);
    };
    return impl_->Run(limits, certify, Impl::Layout::kPlain);
  });
}

Certificate Solver::CertifyDistance(const Question& question, const Limits& limits) {
  return internal::Guarded([&]() -> Certificate {
    internal::RequireDistanceQuestion(question, {});
    impl_->RequireStates(question.states);
    RequireArgument(!IsDiscounted(question), "there are no certificates under a discount");
    if (impl_->is_weak()) {
      return impl_->AskExactly(question, limits,
                               [&](Solver& inner, const Question& asked, const Limits& rest) {
                                 return inner.CertifyDistance(asked, rest);
                               });
    }
    const auto certify = [&](Workspace& w) {
      internal::Interval known;
      FindDistance(w, w.Simplified(question), {}, known);
      return CertificateOf(w, question, impl_->options.observation, Claim::Kind::kDistance,
                           known.upper);
    };
    return impl_->Run(limits, certify, Impl::Layout::kPlain);
  });
}

std::vector<Bounds> Solver::Distances(std::span<const StatePair> pairs, const Question& question,
                                      const Method& method, const Limits& limits) {
  return internal::Guarded([&] {
    internal::RequireDistanceQuestion(question, method);
    for (const StatePair& pair : pairs) impl_->RequireStates(pair);
    if (impl_->log.has_hosts()) {
      return impl_->DistancesOnDemand({pairs.begin(), pairs.end()}, question, method, limits);
    }
    if (impl_->is_weak()) {
      std::vector<Bounds> all;
      const std::optional<Error> interruption = InterruptionOf([&] {
        all = impl_->RunWeak(limits, ScopeOf(question, true), [&](WeakSolver& w) {
          Solver& inner = w.Exact();
          return inner.Distances(w.reduced().EntriesOf(pairs), question, method, w.rest());
        });
      });
      return interruption ? std::vector(pairs.size(), Bounds{.interruption = interruption}) : all;
    }
    std::vector<internal::Interval> known(pairs.size());
    const std::optional<Error> interruption = InterruptionOf([&] {
      impl_->Run(limits, [&](Workspace& w) {
        std::vector<Pair> states;
        for (const StatePair& pair : pairs) states.push_back(w.StatesOf(pair));
        FindDistances(w, states, w.Simplified(question), method, known);
      });
    });
    std::vector<Bounds> all;
    all.reserve(known.size());
    for (const internal::Interval& each : known)
      all.push_back({each.lower, each.upper, each.is_point() ? std::nullopt : interruption});
    return all;
  });
}

RelatedPairs Solver::AllRelated(const Rational& epsilon, const Question& question,
                                const Limits& limits) {
  return internal::Guarded([&]() -> RelatedPairs {
    internal::RequireRelationQuestion(question, epsilon);
    if (impl_->is_weak()) {
      return impl_->RunWeak(limits, ScopeOf(question, true), [&](WeakSolver& w) {
        Solver& inner = w.Exact();
        return RelatedPairs(
            inner.AllRelated(epsilon, question, w.rest()).table_->Through(w.reduced()));
      });
    }
    return impl_->Run(limits, [&](Workspace& w) {
      w.MergeClasses();
      internal::ClassValues relation =
          WholeRelation(w.problem(), w.Simplified(question), epsilon, std::nullopt);
      return RelatedPairs(std::make_shared<const internal::PairTable>(
          w.names(), w.quotient(), question.relation == Relation::kTwoWay, std::move(relation), 0));
    });
  });
}

DistanceTable Solver::AllDistances(const Rational& greatest, const Question& question,
                                   const Method& method, const Limits& limits) {
  return internal::Guarded([&]() -> DistanceTable {
    internal::RequireProbability(greatest, "the greatest distance");
    internal::RequireDistanceQuestion(question, method);
    RequireArgument(internal::RowOf(method.algorithm).all_pairs != nullptr,
                    "the local algorithm serves single pairs; for all pairs use sweep");
    if (impl_->is_weak()) {
      return impl_->RunWeak(limits, ScopeOf(question, true), [&](WeakSolver& w) {
        Solver& inner = w.Exact();
        try {
          return DistanceTable(inner.AllDistances(greatest, question, method, w.rest())
                                   .table_->Through(w.reduced()));
        } catch (const UnfinishedSweep& sweep) {
          throw UnfinishedSweep(sweep, sweep.reached(),
                                DistanceTable(sweep.table().table_->Through(w.reduced())));
        }
      });
    }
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
  });
}

StateClasses Solver::Classes(const Limits& limits) {
  if (!impl_->is_weak()) return impl_->Run(limits, internal::ClassesOfStates);
  return impl_->RunWeak(limits, ScopeOf({}, true), [&](WeakSolver& w) {
    Solver& inner = w.Exact();
    return internal::ClassesThrough(w.reduced(), inner.Classes(w.rest()));
  });
}

void Solver::Reset() { impl_->Reset(); }

const std::vector<std::string>& Solver::warnings() const { return impl_->warnings; }

// A deficit compares two distributions, which may both come from the worse model.
Rational Solver::rounding() const {
  Rational worst;
  for (const Side side : impl_->log.sides())
    worst = std::max(worst, impl_->log.base(side).rounding());
  return 2 * worst;
}

Statistics Solver::statistics() const { return impl_->statistics(); }

}  // namespace epsim
