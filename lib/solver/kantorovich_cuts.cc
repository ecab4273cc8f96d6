// KantorovichSolver's bounds for models on demand.
#include "analysis/kantorovich/decimals.h"
#include "solver/kantorovich_impl.h"

namespace epsim {

void KantorovichSolver::Impl::RequireWholeModels() const {
  if (!has_hosts()) return;
  const internal::EditLog& all = editor->impl_->log;
  for (const Side side : all.sides()) all.RequireWhole(side);
}

void KantorovichSolver::Impl::TakeEditsOnDemand() {
  cuts.reset();
  std::pair<Rational, Rational> range;
  internal::Context unlimited;
  for (const Side side : log().sides()) {
    const internal::Exploration* const host = log().host(side);
    if (host == nullptr) models[internal::IndexOf(side)] = log().Current(side, unlimited);
    if (host == nullptr || options.observation.rewards.empty()) continue;
    const std::string& name = options.observation.rewards[0];
    const auto declared = host->options().reward_ranges.find(name);
    internal::RequireArgument(declared != host->options().reward_ranges.end(),
                              internal::Cat("a model on demand must give the range of the reward ",
                                            internal::Mention(name),
                                            ", which bounds what its "
                                            "unexplored states can earn"));
    range = {std::min(range.first, declared->second.first),
             std::max(range.second, declared->second.second)};
  }
  top = internal::kantorovich::TopOf(models, options, range);
  edited.clear();
}

auto KantorovichSolver::Impl::CutsFor(const std::optional<StatePair>& states) -> Cuts& {
  const Observation& observation = options.observation;
  internal::CutPlan plan = {.states = states};
  // An action that is met late would give all states one more choice, with their rewards.
  const bool earns_by_missing_actions =
      observation.missing == MissingAction::kZero && !observation.rewards.empty();
  if (is_weak() || observation.uniformize || earns_by_missing_actions) {
    plan.depth = internal::kAnyDepth;
  } else if (options.tuning.focus) {
    plan.gamma = options.gamma.ToDouble();
  }
  if (cuts && cuts->plan() == plan) return *cuts;
  const auto make = [this](const std::vector<Model>& cut, const Tuning& tuning) {
    KantorovichOptions own = options;
    own.tuning = tuning;
    auto inner =
        std::make_unique<Impl>(std::vector<OnDemand>(cut.begin(), cut.end()), own, &context);
    internal::RequireArgument(inner->top <= top, "the rewards have left the range that was given");
    inner->top = top;
    warnings = internal::WarningsOfCut(inner->warnings);
    return inner;
  };
  Tuning tuning = options.tuning;
  tuning.look_ahead &= options.gamma == 1;  // A discount mostly hides the end of a model.
  cuts.reset();
  cuts = std::make_unique<Cuts>(log(), plan, tuning, make, context);
  cuts->known = {0, top};
  return *cuts;
}

// Returns whether the bounds are close enough.
bool KantorovichSolver::Impl::NarrowOnCut(Cuts& front) const {
  Bounds& known = front.known;
  const auto is_done = [&] {
    return !internal::kantorovich::AreTooWide(known, options.delta, options.relative);
  };
  const auto narrow = [&](Impl& inner, bool takes_lower, bool takes_upper) {
    Bounds bounds = inner.BoundsOf({&front.cut().states(), 1}, {})[0];
    if (takes_lower) known.lower = std::max(known.lower, bounds.lower);
    if (takes_upper) known.upper = std::min(known.upper, bounds.upper);
    if (bounds.interruption && !is_done()) throw Error(*bounds.interruption);
    return bounds;
  };
  if (front.is_exact()) {
    narrow(front.Cautious(), true, true);
    return true;
  }
  const auto allowed = [&] {
    return options.relative ? options.delta * known.upper : options.delta;
  };
  // A cut that is too small shows that at a coarse delta already.
  for (Rational delta = known.upper - known.lower; !is_done();) {
    delta = std::max(delta / 16, allowed() / 4);
    for (Impl* const inner : {&front.Cautious(), &front.Hopeful()}) {
      inner->options.delta = delta;
      inner->options.relative = false;
    }
    const Rational least_upper = narrow(front.Cautious(), false, true).lower;
    const Rational greatest_lower = narrow(front.Hopeful(), true, false).upper;
    if (least_upper - greatest_lower > std::max(allowed(), delta) || 2 * delta <= allowed()) break;
  }
  // Once the gap is halfway to its aim, on a scale of logarithms, the next cut may well do.
  const Rational gap = known.upper - known.lower;
  front.growth = gap * gap <= allowed() * top ? 2 : internal::kGrowthOfCuts;
  return is_done();
}

std::vector<Bounds> KantorovichSolver::Impl::BoundsOnDemand(
    std::span<const std::optional<StatePair>> pairs, const Limits& limits) {
  guard.WhenIdle([&] {
    if (!edited.empty()) TakeEditsOnDemand();
  });
  std::vector<Bounds> all(pairs.size(), {0, top});
  std::size_t done = 0;
  const auto narrow_all = [&] {
    for (; done < pairs.size(); ++done) {
      try {
        CutsFor(pairs[done]).Deepen([&] { return NarrowOnCut(*cuts); });
      } catch (const Error&) {
        if (cuts) all[done] = cuts->known;
        throw;
      }
      all[done] = cuts->known;
    }
  };
  const std::optional<Error> interruption =
      internal::InterruptionOf([&] { guard.Run(limits, cuts, narrow_all); }, ErrorKind::kTooLarge);
  for (Bounds& bounds : std::span(all).subspan(done)) bounds.interruption = interruption;
  return all;
}

}  // namespace epsim
