// Solver's questions about models on demand. A no of the hopeful cut is final, and so is a yes of
// the cautious one.
#include "algorithms/discounted.h"
#include "solver/solver_impl.h"

namespace epsim {
namespace {

using Front = internal::CutFront<Solver>;
using internal::IsDiscounted;

// Such a cut takes no time to speak of.
constexpr std::size_t kLargestCutExplainedAgain = 4000;

// The frontier is explored next, and is likely to grow as it has so far.
bool IsNextCutSmall(Front& front) {
  const std::size_t met = front.cut().hosted_count();
  const std::size_t growth =
      std::max(internal::kGrowthOfCuts, met / std::max<std::size_t>(front.size(), 1));
  return growth * met < kLargestCutExplainedAgain;
}

Question InCut(Front& front, Question question) {
  question.states = front.cut().pairs()[0];
  return question;
}

// Its first steps.
Discount Shortened(const Discount& discount, std::size_t depth) {
  if (discount.kind() == Discount::Kind::kExponential)
    return Discount::Exponential(discount.rate(), depth);
  if (discount.kind() == Discount::Kind::kLinear)
    return Discount::Linear(
        static_cast<std::uint64_t>(internal::Denominator(discount.rate()).small()), depth);
  const std::span<const Rational> tolerances = std::span(discount.tolerances()).last(depth);
  return Discount::List({tolerances.begin(), tolerances.end()});
}

// A solver and a question whose no is final. Under a discount, that stops short of the frontier.
std::pair<Solver&, Question> Refuter(Front& front, const Question& question) {
  Question asked = InCut(front, question);
  if (!IsDiscounted(question) || front.is_exact()) return {front.Hopeful(), asked};
  asked.discount = Shortened(question.discount, front.layers() - 1);
  return {front.Cautious(), asked};
}

bool IsTooShallow(Front& front, const Question& question) {
  return IsDiscounted(question) && !front.is_exact() && front.layers() < 2;
}

bool HoldsIn(Solver& inner, const Rational& epsilon, const Question& question) {
  const Verdict verdict = inner.Check(epsilon, question);
  if (verdict.interruption) throw Error(*verdict.interruption);
  return verdict.related();
}

// Nothing, if it depends on the frontier.
std::optional<bool> DecideOnCut(Front& front, const Rational& epsilon, const Question& question) {
  if (IsTooShallow(front, question)) return std::nullopt;
  const auto [refuter, asked] = Refuter(front, question);
  if (!HoldsIn(refuter, epsilon, asked)) return false;
  if (front.is_exact()) return true;
  if (IsDiscounted(question)) return std::nullopt;
  if (HoldsIn(front.Cautious(), epsilon, InCut(front, question))) return true;
  return std::nullopt;
}

// To the multiples of 1/steps around them, if the method asks for that.
Bounds Rounded(Bounds bounds, const Method& method) {
  if (method.algorithm != Algorithm::kSteps) return bounds;
  const auto steps = static_cast<std::int64_t>(method.steps);
  const auto down = [&](const Rational& value) {
    return internal::Ratio(internal::FloorTimes(value, steps), steps);
  };
  return {down(bounds.lower), 1 - down(1 - bounds.upper)};
}

bool IsNarrowEnough(const Bounds& bounds, const Method& method) {
  if (method.algorithm == Algorithm::kBisection) return bounds.upper - bounds.lower <= method.delta;
  return Rounded({bounds.lower, bounds.lower}, method).upper == Rounded(bounds, method).upper;
}

// A sweep, which Distances may choose, knows no wildcards.
std::vector<Bounds> OneByOne(Front& front, Solver& inner, Question question, const Method& method) {
  std::vector<Bounds> found;
  for (const std::optional<StatePair>& states : front.cut().pairs()) {
    question.states = states;
    if (found.emplace_back(inner.Distance(question, method)).interruption) break;
  }
  return found;
}

std::vector<Bounds> AllAtOnce(Front& front, Solver& inner, const Question& question,
                              const Method& method) {
  if (front.cut().pairs().size() == 1) return OneByOne(front, inner, question, method);
  std::vector<StatePair> pairs;
  for (const std::optional<StatePair>& states : front.cut().pairs())
    pairs.push_back(states.value());
  return inner.Distances(pairs, question, method);
}

// Returns whether the bounds are narrow enough.
bool NarrowOnCut(Front& front, const Question& question, const Method& method) {
  const auto is_done = [&] {
    return std::ranges::all_of(front.known,
                               [&](const Bounds& each) { return IsNarrowEnough(each, method); });
  };
  if (front.is_exact()) {
    front.Narrow(AllAtOnce(front, front.Cautious(), question, method), Front::Ends::kBoth);
    return true;
  }
  if (IsTooShallow(front, question)) return false;
  const auto [refuter, asked] = Refuter(front, question);
  if (IsDiscounted(question)) {
    // At its own depth, a linear discount defines another distance.
    if (!internal::IsLinearAtOwnDepth(question.discount) &&
        !internal::IsLinearAtOwnDepth(asked.discount))
      front.Narrow(AllAtOnce(front, refuter, asked, method), Front::Ends::kLower);
    return false;
  }
  front.Narrow(OneByOne(front, refuter, asked, {}), Front::Ends::kLower);
  if (!is_done())
    front.Narrow(AllAtOnce(front, front.Cautious(), question, {}), Front::Ends::kUpper);
  return is_done();
}

}  // namespace

// The kept cut goes on with its own question. Another may need far less, unless the cut is exact.
Solver::Impl::Cuts& Solver::Impl::CutsFor(const internal::AskedPairs& pairs,
                                          const Question& question) {
  internal::CutPlan plan = {.pairs = pairs, .depth = question.discount.depth()};
  if (is_weak()) internal::RequireWeakQuestion(question);
  if (is_weak() || options.observation.uniformize) plan.depth = internal::kAnyDepth;
  bool is_same = cuts_ && !IsDiscounted(question) && !IsDiscounted(cuts_->question) &&
                 cuts_->question.relation == question.relation &&
                 cuts_->question.combined == question.combined;
  if (!cuts_ || log.pending().any() || cuts_->plan() != plan || (!is_same && !cuts_->is_exact())) {
    cuts_.reset();
    const auto make = [this](const std::vector<Model>& models, const Tuning& tuning) {
      return InnerSolver(models, tuning);
    };
    cuts_ = std::make_unique<Cuts>(log, plan, options.tuning, make, guard.context());
    log.ClearPending();
    is_same = false;
  }
  if (!is_same) {
    cuts_->question = question;
    cuts_->known.assign(pairs.size(), {});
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
    Front& front = CutsFor({question.states}, question);
    std::optional<bool> holds;
    front.Deepen([&] { return (holds = DecideOnCut(front, epsilon, question)).has_value(); });
    return holds.value();
  });
}

std::vector<Bounds> Solver::Impl::DistancesOnDemand(const internal::AskedPairs& pairs,
                                                    const Question& question, const Method& method,
                                                    const Limits& limits) {
  std::vector<Bounds> all(pairs.size());
  const auto narrow = [&] {
    if (pairs.empty()) return;
    Front& front = CutsFor(pairs, question);
    front.DeepenInto(all, [&] { return NarrowOnCut(front, question, method); });
  };
  const std::optional<Error> interruption =
      internal::InterruptionOf([&] { guard.Run(limits, cuts_, narrow); });
  for (Bounds& bounds : all) {
    const bool is_open = !bounds.exact();
    bounds = Rounded(bounds, method);
    if (is_open) bounds.interruption = interruption;
  }
  return all;
}

std::optional<Explanation> Solver::Impl::ExplainOnDemand(const std::optional<Rational>& epsilon,
                                                         const Question& question,
                                                         const Limits& limits) {
  return guard.Run(limits, cuts_, [&] {
    Front& front = CutsFor({question.states}, question);
    std::optional<Explanation> explanation;
    std::optional<Rational> last_distance;
    const auto explain = [&] {
      const bool is_settled =
          front.is_exact() || (epsilon ? DecideOnCut(front, *epsilon, question).has_value()
                                       : NarrowOnCut(front, question, {}));
      if (!is_settled) return false;
      const auto [refuter, asked] = Refuter(front, question);
      explanation = epsilon ? refuter.Explain(*epsilon, asked) : refuter.ExplainDistance(asked);
      if (!explanation) return true;
      front.cut().Restore(*explanation);
      if (!epsilon || front.is_exact() || explanation->distance.value_or(1) == 1) return true;
      // The hopeful distance is only a lower bound. While that rises, the path runs past the cause.
      const bool is_steady = last_distance == explanation->distance;
      last_distance = std::exchange(explanation->distance, std::nullopt);
      return is_steady || !IsNextCutSmall(front);
    };
    try {
      front.Deepen(explain);
    } catch (const internal::AllocationError&) {
      throw;
    } catch (const Error& error) {
      // A larger cut was only to better the explanation.
      if (!last_distance || error.kind() == ErrorKind::kStopped) throw;
    }
    return explanation;
  });
}

std::optional<Witness> Solver::Impl::WitnessOnDemand(const Rational& epsilon,
                                                     const Question& question,
                                                     const Limits& limits) {
  return guard.Run(limits, cuts_, [&]() -> std::optional<Witness> {
    Front& front = CutsFor({question.states}, question);
    std::optional<bool> holds;
    // The asked states must be explored, even if they are one.
    front.Deepen([&] {
      return (holds = DecideOnCut(front, epsilon, question)).has_value() && front.layers() > 0;
    });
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
