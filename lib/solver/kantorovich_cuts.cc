// KantorovichSolver's bounds for models on demand.
#include "solver/kantorovich_impl.h"

namespace epsim {
namespace {

Rational WidestGap(std::span<const Bounds> all) {
  Rational gap;
  for (const Bounds& bounds : all) gap = std::max(gap, bounds.upper - bounds.lower);
  return gap;
}

}  // namespace

void KantorovichSolver::Impl::RequireWholeModels() const {
  if (!has_hosts()) return;
  const internal::EditLog& all = editor->impl_->log;
  for (const Side side : all.sides()) all.RequireWhole(side);
}

// Top rests on the range, also where a cut has not come to the state.
void KantorovichSolver::Impl::RequireRewardInRange(State state, const Choice& choice) {
  const internal::Exploration* const host = log().host(state.side);
  if (host != nullptr && !options.observation.rewards.empty())
    host->RequireRewardsInRange({.choices = {choice}, .rewards = log().Content(state).rewards});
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
                                            ", which bounds what its unexplored states can earn"));
    range = {std::min(range.first, declared->second.first),
             std::max(range.second, declared->second.second)};
  }
  top = internal::kantorovich::TopOf(models, options, range);
  edited.clear();
}

auto KantorovichSolver::Impl::CutsFor(const internal::AskedPairs& pairs) -> Cuts& {
  const Observation& observation = options.observation;
  internal::CutPlan plan = {.pairs = pairs};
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
  cuts->known.assign(pairs.size(), {0, top});
  return *cuts;
}

// The least that a pair that is not done could be allowed in the end.
Rational KantorovichSolver::Impl::AllowedGap(const Cuts& front) const {
  if (!options.relative) return options.delta;
  Rational least = top;
  for (const Bounds& bounds : front.known) {
    if (IsTooWide(bounds)) least = std::min(least, bounds.upper);
  }
  return options.delta * least;
}

// A cut that is too small shows that at a coarse delta already.
void KantorovichSolver::Impl::NarrowBothEnds(Cuts& front) const {
  const auto is_too_wide = [&](const Bounds& bounds) { return IsTooWide(bounds); };
  for (Rational delta = WidestGap(front.known); std::ranges::any_of(front.known, is_too_wide);) {
    delta = std::max(delta / 16, AllowedGap(front) / 4);
    const auto narrow = [&](Impl& inner, Cuts::Ends ends) {
      inner.options.delta = delta;
      inner.options.relative = false;
      std::vector<Bounds> found = inner.BoundsOf(front.cut().pairs(), {});
      front.Narrow(found, ends);
      return found;
    };
    std::vector<Bounds> unavoidable = narrow(front.Cautious(), Cuts::Ends::kUpper);
    for (std::size_t i = 0; const Bounds& hopeful : narrow(front.Hopeful(), Cuts::Ends::kLower)) {
      unavoidable[i] = {hopeful.upper, unavoidable[i].lower};
      ++i;
    }
    const bool needs_more =
        WidestGap(unavoidable) > delta && std::ranges::any_of(unavoidable, is_too_wide);
    if (needs_more || 2 * delta <= AllowedGap(front)) return;
  }
}

// Returns whether the bounds are close enough.
bool KantorovichSolver::Impl::NarrowOnCut(Cuts& front) const {
  if (front.is_exact()) {
    front.Narrow(front.Cautious().BoundsOf(front.cut().pairs(), {}), Cuts::Ends::kBoth);
    return true;
  }
  try {
    NarrowBothEnds(front);
  } catch (const Error& error) {
    // A share of a distance of 0 is too fine for every cut, but not for a whole model.
    if (error.kind() != ErrorKind::kTooLarge || !front.TryToFinish()) throw;
  }
  // Once the gap is halfway to its aim, on a scale of logarithms, the next cut may well do.
  const Rational gap = WidestGap(front.known);
  front.growth = gap * gap <= AllowedGap(front) * top ? 2 : internal::kGrowthOfCuts;
  return std::ranges::none_of(front.known, [&](const Bounds& bounds) { return IsTooWide(bounds); });
}

std::vector<Bounds> KantorovichSolver::Impl::BoundsOnDemand(
    std::span<const std::optional<StatePair>> pairs, const Limits& limits) {
  guard.WhenIdle([&] {
    if (!edited.empty()) TakeEditsOnDemand();
  });
  std::vector<Bounds> all(pairs.size(), {0, top});
  const auto narrow = [&] {
    Cuts& front = CutsFor({pairs.begin(), pairs.end()});
    front.DeepenInto(all, [&] { return NarrowOnCut(front); });
  };
  const std::optional<Error> interruption =
      internal::InterruptionOf([&] { guard.Run(limits, cuts, narrow); }, ErrorKind::kTooLarge);
  for (Bounds& bounds : all) {
    if (IsTooWide(bounds)) bounds.interruption = interruption;
  }
  return all;
}

}  // namespace epsim
