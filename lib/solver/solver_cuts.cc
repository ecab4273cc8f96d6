// Solver's questions about models on demand. A no of the hopeful cut is final, and so is a yes of
// the cautious one.
#include "solver/solver_impl.h"

namespace epsim {
namespace {

using Front = internal::CutFront<Solver>;
using internal::Interval;

Question InCut(Front& front, Question question) {
  question.states = front.cut().states();
  return question;
}

bool HoldsIn(Solver& inner, const Rational& epsilon, const Question& question) {
  const Verdict verdict = inner.Check(epsilon, question);
  if (verdict.interruption) throw Error(*verdict.interruption);
  return verdict.related();
}

// Nothing, if it depends on the frontier.
std::optional<bool> DecideOnCut(Front& front, const Rational& epsilon, const Question& question) {
  if (!HoldsIn(front.Hopeful(), epsilon, InCut(front, question))) return false;
  if (HoldsIn(front.Cautious(), epsilon, InCut(front, question))) return true;
  return std::nullopt;
}

// The width at which bounds on cuts will do.
Rational PrecisionOf(const Method& method) {
  if (method.algorithm == Algorithm::kSteps) return {1, static_cast<std::int64_t>(method.steps)};
  return method.algorithm == Algorithm::kBisection ? method.delta : 0;
}

// Returns whether `known` is narrow enough.
bool NarrowOnCut(Front& front, const Question& question, const Method& method, Interval& known) {
  const auto narrow = [&](Solver& inner, const Method& how, bool takes_lower, bool takes_upper) {
    const Bounds bounds = inner.Distance(InCut(front, question), how);
    known.Intersect({takes_lower ? bounds.lower : 0, takes_upper ? bounds.upper : 1});
    if (bounds.interruption) throw Error(*bounds.interruption);
    return known.upper - known.lower <= PrecisionOf(method);
  };
  if (front.is_exact()) return narrow(front.Cautious(), method, true, true);
  return narrow(front.Hopeful(), {}, true, false) || narrow(front.Cautious(), {}, false, true);
}

}  // namespace

// The kept cut goes on with its own question. Another may need far less, unless the cut is exact.
Solver::Impl::Cuts& Solver::Impl::CutsFor(const Question& question) {
  internal::CutPlan plan = {.states = question.states, .depth = question.discount.depth()};
  if (is_weak()) internal::RequireWeakQuestion(question);
  if (is_weak() || options.observation.uniformize) plan.depth = internal::kAnyDepth;
  const bool is_same = cuts_ && !internal::IsDiscounted(question) &&
                       cuts_->question.relation == question.relation &&
                       cuts_->question.combined == question.combined;
  if (!cuts_ || log.pending().any() || cuts_->plan() != plan || (!is_same && !cuts_->is_exact())) {
    cuts_.reset();
    const auto make = [this](const std::vector<Model>& models, const Tuning& tuning) {
      return InnerSolver(models, tuning);
    };
    cuts_ = std::make_unique<Cuts>(log, plan, options.tuning, make, guard.context());
    cuts_->question = question;
    log.ClearPending();
  } else if (!is_same || internal::IsDiscounted(cuts_->question)) {
    cuts_->question = question;
    cuts_->known = {};
  }
  return *cuts_;
}

std::unique_ptr<Solver> Solver::Impl::InnerSolver(const std::vector<Model>& models,
                                                  const Tuning& tuning) {
  auto inner = std::make_unique<Impl>(std::vector<OnDemand>(models.begin(), models.end()),
                                      SolverOptions{options.observation, tuning}, &guard.context());
  warnings = internal::WarningsOfCut(inner->warnings);
  return std::make_unique<Solver>(Solver(std::move(inner)));
}

bool Solver::Impl::CheckOnDemand(const Rational& epsilon, const Question& question,
                                 const Limits& limits) {
  return guard.Run(limits, cuts_, [&] {
    Front& front = CutsFor(question);
    std::optional<bool> holds;
    front.Deepen([&] { return (holds = DecideOnCut(front, epsilon, question)).has_value(); });
    return holds.value();
  });
}

std::vector<Bounds> Solver::Impl::DistancesOnDemand(std::span<const std::optional<StatePair>> pairs,
                                                    Question question, const Method& method,
                                                    const Limits& limits) {
  std::vector<Bounds> all(pairs.size());
  std::size_t done = 0;
  const auto narrow_all = [&] {
    for (; done < pairs.size(); ++done) {
      question.states = pairs[done];
      Cuts& cuts = CutsFor(question);
      const auto note = [&] { all[done] = {cuts.known.lower, cuts.known.upper}; };
      try {
        cuts.Deepen([&] { return NarrowOnCut(cuts, question, method, cuts.known); });
      } catch (const Error&) {
        note();
        throw;
      }
      note();
    }
  };
  const std::optional<Error> interruption =
      internal::InterruptionOf([&] { guard.Run(limits, cuts_, narrow_all); });
  for (Bounds& bounds : std::span(all).subspan(done)) bounds.interruption = interruption;
  return all;
}

std::optional<Explanation> Solver::Impl::ExplainOnDemand(const std::optional<Rational>& epsilon,
                                                         const Question& question,
                                                         const Limits& limits) {
  return guard.Run(limits, cuts_, [&] {
    Cuts& front = CutsFor(question);
    std::optional<Explanation> explanation;
    front.Deepen([&] {
      const bool is_settled =
          front.is_exact() || (epsilon ? DecideOnCut(front, *epsilon, question).has_value()
                                       : NarrowOnCut(front, question, {}, front.known));
      if (!is_settled) return false;
      const Question asked = InCut(front, question);
      explanation = epsilon ? front.Hopeful().Explain(*epsilon, asked)
                            : front.Hopeful().ExplainDistance(asked);
      return true;
    });
    if (!explanation) return explanation;
    front.cut().Restore(*explanation);
    // The hopeful distance is only a lower bound.
    if (epsilon && !front.is_exact() && explanation->distance != 1) explanation->distance.reset();
    return explanation;
  });
}

std::optional<Witness> Solver::Impl::WitnessOnDemand(const Rational& epsilon,
                                                     const Question& question,
                                                     const Limits& limits) {
  return guard.Run(limits, cuts_, [&]() -> std::optional<Witness> {
    Front& front = CutsFor(question);
    std::optional<bool> holds;
    front.Deepen([&] { return (holds = DecideOnCut(front, epsilon, question)).has_value(); });
    if (!holds.value()) return std::nullopt;
    // The caller cannot ask for classes, so the witness lists all its pairs of states.
    Tuning tuning = options.tuning;
    tuning.quotient = false;
    std::optional<Witness> witness =
        InnerSolver(front.cut().models(), tuning)->FindWitness(epsilon, InCut(front, question));
    front.cut().Restore(witness.value());
    return witness;
  });
}

}  // namespace epsim
