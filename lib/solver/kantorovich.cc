#include "algorithms/kantorovich.h"

#include <cfloat>

#include "analysis/kantorovich/decimals.h"
#include "core/problem/observation_review.h"
#include "core/step/rules.h"
#include "model/delays.h"
#include "solver/kantorovich_impl.h"

namespace epsim {
namespace internal {

struct KantorovichValues {
  using Costs = std::pair<Cost, Cost>;

  const Costs& At(State first, State second) const {
    const auto class_of_state = [&](State state) {
      RequireState(state.id, class_of[IndexOf(state.side)].size());
      return class_of[IndexOf(state.side)][state.id];
    };
    return costs[class_count * class_of_state(first) + class_of_state(second)];
  }

  kantorovich::Decimals decimals;
  double unit;
  std::size_t class_count;
  std::array<std::vector<StateId>, 2> class_of = {};
  std::vector<Costs> costs = {};
  std::optional<Error> interruption = {};
};

namespace {

void RequireKantorovichOptions(const KantorovichOptions& options) {
  RequireArgument(HasDistance(options.relation), "the Kantorovich distance has no a-priori form");
  RequireArgument(options.gamma > 0 && options.gamma <= 1, "gamma must be above 0 and at most 1");
  RequireArgument(options.delta > 0, "delta must be above 0");
  RequireArgument(!options.relative || options.delta <= 1, "a relative delta is at most 100%");
  RequireArgument(options.observation.rewards.size() <= 1,
                  "the Kantorovich distance takes one reward structure, and not several");
  RequireArgument(options.observation.rewards.empty() || options.gamma < 1,
                  "rewards add up without end, unless they are discounted by a gamma below 1",
                  Option::kGamma);
}

void TakeValues(const kantorovich::Metric& metric, const kantorovich::Product& product,
                Relation relation, KantorovichValues& values) {
  for (const Side side : {Side::kLeft, Side::kRight}) {
    for (const StateId id : Ids(metric.models().state_count(side))) {
      values.class_of[IndexOf(side)].push_back(
          metric.quotient().class_of[metric.models().IdOf({side, id})]);
    }
  }
  values.costs.reserve(values.class_count * values.class_count);
  for (const StateId s : metric.graph().states()) {
    for (const StateId t : metric.graph().states()) {
      const PairId forth = product.Find({s, t});
      const PairId back = relation == Relation::kTwoWay ? product.Find({t, s}) : forth;
      values.costs.emplace_back(std::max(product.lower()[forth], product.lower()[back]),
                                std::max(product.upper()[forth], product.upper()[back]));
    }
  }
}

}  // namespace
}  // namespace internal

using internal::PairId;

KantorovichSolver::Impl::Impl(std::span<const OnDemand> given_models,
                              KantorovichOptions given_options, internal::Context* outer)
    : options(std::move(given_options)), guard(outer) {
  internal::RequireKantorovichOptions(options);
  for (const OnDemand& model : given_models)
    models.push_back(internal::OnDemandAccess::ModelOf(model));
  internal::RequireArgument(options.observation.rewards.empty() || !internal::AnyHasDelays(models),
                            "the Kantorovich distance takes no rewards in continuous time, where "
                            "they are earned by the unit of time");
  if (std::ranges::any_of(given_models, [](const OnDemand& model) {
        return internal::OnDemandAccess::ExplorationOf(model) != nullptr;
      })) {
    editor = Solver(std::make_unique<Solver::Impl>(given_models, ChecksOfEdits()));
    TakeEditsOnDemand();
    return;
  }
  warnings =
      internal::ReviewObservation(options.observation, models, internal::RewardUse::kByDifference);
  top = internal::kantorovich::TopOf(models, options);
}

KantorovichSolver::KantorovichSolver(const Model& model, const KantorovichOptions& options)
    : KantorovichSolver(OnDemand(model), options) {}
KantorovichSolver::KantorovichSolver(const Model& left, const Model& right,
                                     const KantorovichOptions& options)
    : KantorovichSolver(OnDemand(left), OnDemand(right), options) {}
KantorovichSolver::KantorovichSolver(const OnDemand& model, const KantorovichOptions& options)
    : impl_(internal::Guarded([&] { return std::make_unique<Impl>(std::array{model}, options); })) {
}
KantorovichSolver::KantorovichSolver(const OnDemand& left, const OnDemand& right,
                                     const KantorovichOptions& options)
    : impl_(internal::Guarded([&] {
        return std::make_unique<Impl>(std::array{left, right}, options);
      })) {}
KantorovichSolver::KantorovichSolver(KantorovichSolver&&) noexcept = default;
KantorovichSolver& KantorovichSolver::operator=(KantorovichSolver&&) noexcept = default;
KantorovichSolver::~KantorovichSolver() = default;

bool KantorovichSolver::Impl::IsTooWide(const Bounds& bounds) const {
  return internal::kantorovich::AreTooWide(bounds, options.delta, options.relative);
}

std::vector<Bounds> KantorovichSolver::Impl::BoundsOf(
    std::span<const std::optional<StatePair>> pairs, const Limits& limits) {
  for (const std::optional<StatePair>& states : pairs) RequireStates(states);
  if (pairs.empty()) return {};
  if (has_hosts()) return BoundsOnDemand(pairs, limits);
  guard.WhenIdle([&] {
    if (!OldWorkMayServe()) TakeEdits();
  });
  std::vector<Bounds> all(pairs.size(), {0, top});
  Rational by_namesakes = top;
  const auto narrow = [&] {
    if (BoundByOldWork(pairs, all)) return;
    TakeEdits();
    by_namesakes = pairs.size() == 1 ? BoundByNamesakes(pairs[0]) : top;
    Prepare(/*lumps=*/metric ? !is_unlumped : !StaysNearStart(pairs));
    if (Narrow(pairs, all)) return;
    Prepare(/*lumps=*/true);
    Narrow(pairs, all);
  };
  const std::optional<Error> interruption = internal::InterruptionOf(
      [&] {
        if (!is_weak()) return guard.Run(limits, product, narrow);
        const internal::WeakScope scope = pairs.size() == 1
                                              ? internal::WeakScope::Of(pairs[0], options.relation)
                                              : internal::WeakScope::OfAll(options.relation);
        RunWeak(limits, scope,
                [&](const internal::ReducedPair& reduced, KantorovichSolver& inner,
                    const Limits& rest) {
                  std::vector<std::optional<StatePair>> entries(pairs.begin(), pairs.end());
                  for (std::optional<StatePair>& states : entries)
                    states = reduced.EntriesOf(states);
                  all = inner.impl_->BoundsOf(entries, rest);
                });
      },
      ErrorKind::kTooLarge);
  if (!interruption) return all;
  // It depends on the clock, so a finished answer never has it.
  if (by_namesakes < all[0].upper) promised[pairs[0]] = by_namesakes;
  for (std::size_t i = 0; i < pairs.size(); ++i) {
    if (IsTooWide(all[i])) all[i].interruption = interruption;
    if (promised.contains(pairs[i])) all[i].upper = std::min(all[i].upper, promised[pairs[i]]);
    interrupted[pairs[i]] = all[i].upper;
  }
  return all;
}

Bounds KantorovichSolver::Distance(const std::optional<StatePair>& states, const Limits& limits) {
  return internal::Guarded([&] { return impl_->BoundsOf({&states, 1}, limits)[0]; });
}

std::vector<Bounds> KantorovichSolver::Distances(std::span<const StatePair> pairs,
                                                 const Limits& limits) {
  return internal::Guarded([&] {
    return impl_->BoundsOf(std::vector<std::optional<StatePair>>(pairs.begin(), pairs.end()),
                           limits);
  });
}

KantorovichTable KantorovichSolver::AllDistances(const Limits& limits) {
  impl_->guard.WhenIdle([&] {
    impl_->RequireWholeModels();
    impl_->TakeEdits();
  });
  if (impl_->is_weak()) {
    return impl_->RunWeak(
        limits, internal::WeakScope::OfAll(impl_->options.relation),
        [](const internal::ReducedPair& reduced, KantorovichSolver& inner, const Limits& rest) {
          const auto values =
              std::make_shared<internal::KantorovichValues>(*inner.AllDistances(rest).values_);
          reduced.ReadThroughEntries(values->class_of);
          return KantorovichTable(values);
        });
  }
  const auto tabulate = [&] {
    impl_->Prepare(/*lumps=*/true);
    const internal::kantorovich::Metric& metric = *impl_->metric;
    internal::kantorovich::Product& product = *impl_->product;
    const std::size_t count = metric.graph().state_count();
    const internal::Reservation memory(
        impl_->context,
        count * count * (sizeof(internal::KantorovichValues::Costs) + sizeof(PairId)));
    for (const StateId s : metric.graph().states()) {
      for (const StateId t : metric.graph().states()) product.FindOrAdd({s, t});
      impl_->context.Poll(count);
    }
    const std::vector<PairId> roots(internal::Ids(product.size()).begin(),
                                    internal::Ids(product.size()).end());
    internal::KantorovichValues values = {
        {metric, impl_->options}, metric.DistanceOf(1).ToDouble(), count};
    try {
      Narrow(metric, product,
             {.roots = roots,
              .gap = impl_->Gap(),
              .wants_whole_product = true,
              .is_relative = impl_->options.relative},
             impl_->context);
    } catch (const internal::AllocationError&) {
      throw;
    } catch (const Error& error) {
      values.interruption = error;
    }
    internal::TakeValues(metric, product, impl_->options.relation, values);
    return KantorovichTable(std::make_shared<const internal::KantorovichValues>(std::move(values)));
  };
  return internal::Guarded([&] { return impl_->Run(limits, tabulate); });
}

const Rational& KantorovichSolver::top() const { return impl_->top; }
const std::vector<std::string>& KantorovichSolver::warnings() const { return impl_->warnings; }

Statistics KantorovichSolver::statistics() const {
  return impl_->weak ? impl_->weak->Joined(impl_->guard.statistics()) : impl_->guard.statistics();
}

Bounds KantorovichTable::At(State first, State second) const {
  return internal::Guarded([&] {
    const auto [lower, upper] = values_->At(first, second);
    Bounds bounds = {values_->decimals.Below(lower), values_->decimals.Above(upper)};
    if (values_->decimals.AreTooWide(bounds)) bounds.interruption = values_->interruption;
    return bounds;
  });
}

// The unit, the conversion and the two products are each off by less than DBL_EPSILON.
std::pair<double, double> KantorovichTable::DoublesAt(State first, State second) const {
  const auto [lower, upper] = internal::Guarded([&] { return values_->At(first, second); });
  return {static_cast<double>(lower) * values_->unit * (1 - 4 * DBL_EPSILON),
          static_cast<double>(upper) * values_->unit * (1 + 4 * DBL_EPSILON)};
}

const std::optional<Error>& KantorovichTable::interruption() const { return values_->interruption; }

}  // namespace epsim
