// KantorovichSolver's way from given pairs of states to their bounds.
#include <cmath>

#include "analysis/kantorovich/decimals.h"
#include "analysis/kantorovich/namesake_coupling.h"
#include "core/step/rules.h"
#include "solver/kantorovich_impl.h"

namespace epsim {
namespace {

// The quotient of fewer transitions takes no time to speak of.
constexpr std::size_t kLeastTransitionsToSkipQuotient = 1 << 18;
constexpr std::size_t kShareOfNearStates = 16;
constexpr std::size_t kLeastTransitionsForScout = 1 << 15;
constexpr std::chrono::microseconds kAmpleTimePerTransition(8);  // Some 40 times the reading.

}  // namespace

using internal::Cost;
using internal::Pair;
using internal::PairId;

void KantorovichSolver::Impl::RequireStates(const std::optional<StatePair>& states) const {
  if (has_hosts()) return editor->impl_->RequireStates(states);
  internal::RequireArgument(states || models.size() == 2,
                            "with only one model, say which two of its states to compare");
  if (!states) return;
  for (const State state : {states->first, states->second}) {
    internal::RequireArgument(internal::IndexOf(state.side) < models.size(),
                              "this solver has one model, so all its states are Left");
    internal::RequireState(state.id, models[internal::IndexOf(state.side)].state_count());
  }
}

Pair KantorovichSolver::Impl::StatesOf(const std::optional<StatePair>& states) const {
  const internal::Union& all = metric->models();
  if (!states) return {all.Start(Side::kLeft), all.Start(Side::kRight)};
  return {all.IdOf(states->first), all.IdOf(states->second)};
}

std::vector<PairId> KantorovichSolver::Impl::RootsOf(const std::optional<StatePair>& states) {
  const std::vector<StateId>& class_of = metric->quotient().class_of;
  const auto [s, t] = StatesOf(states);
  std::vector<PairId> roots;
  for (const Pair goal : internal::GoalsOf(options.relation, {class_of[s], class_of[t]}))
    roots.push_back(product->FindOrAdd(goal));
  return roots;
}

std::vector<PairId> KantorovichSolver::Impl::RootsOf(
    std::span<const std::optional<StatePair>> pairs) {
  std::vector<PairId> roots;
  for (const std::optional<StatePair>& states : pairs)
    std::ranges::copy(RootsOf(states), std::back_inserter(roots));
  return roots;
}

std::pair<std::vector<StateId>, int> KantorovichSolver::Impl::StartsOn(
    std::size_t side, std::span<const std::optional<StatePair>> pairs) const {
  std::vector<StateId> starts;
  int most = 1;
  for (const std::optional<StatePair>& states : pairs) {
    if (!states) {
      for (const Distribution& initial : models[side].initial_distributions())
        std::ranges::transform(initial, std::back_inserter(starts), &Transition::target);
      continue;
    }
    if (states->first.side == states->second.side) most = 2;
    for (const State state : {states->first, states->second}) {
      if (internal::IndexOf(state.side) == side) starts.push_back(state.id);
    }
  }
  return {std::move(starts), most};
}

// Whether the discount hides all but a small share of the states.
bool KantorovichSolver::Impl::StaysNearStart(std::span<const std::optional<StatePair>> pairs) {
  if (options.gamma == 1 || !options.tuning.on_the_fly ||
      models.back().transition_count() < kLeastTransitionsToSkipQuotient)
    return false;
  const std::size_t depth =
      internal::kantorovich::DepthFor(options.gamma, (options.delta / top).ToDouble());
  return std::ranges::all_of(internal::Ids(models.size()), [&](std::size_t side) {
    const internal::Graph& graph = internal::DataOf(models[side]).graph;
    std::vector<StateId> near = StartsOn(side, pairs).first;
    std::vector<bool> is_near(graph.state_count());
    const auto are_few = [&] {
      return near.size() * kShareOfNearStates < models.back().state_count();
    };
    for (std::size_t step = 0, next = 0; step < depth && next < near.size() && are_few(); ++step) {
      for (const std::size_t end = near.size(); next < end; ++next) {
        for (const internal::Entry entry : graph.entries_of_state(near[next])) {
          if (!is_near[entry.target]) near.push_back(entry.target);
          is_near[entry.target] = true;
        }
        context.Poll(graph.Width(near[next]));
      }
    }
    return are_few();
  });
}

// With more time, an early round of the product gives as good a bound.
Rational KantorovichSolver::Impl::BoundByNamesakes(const std::optional<StatePair>& states) {
  const std::size_t transitions = models.back().transition_count();
  const auto time = context.limits().time;
  if (models.size() == 1 || metric || promised.contains(states) || !options.tuning.scout ||
      !options.tuning.namesakes || transitions < kLeastTransitionsForScout || !time ||
      *time > kAmpleTimePerTransition * transitions)
    return top;
  ++context.statistics().scout_probes;
  const double share = internal::kantorovich::NamesakeShare(models, options, states, context);
  // A little more, so that a certificate can get below it.
  constexpr Cost kWhole = Cost{1} << 58U;
  const double room =
      options.delta.ToDouble() / 16 * (options.relative ? share : 1 / top.ToDouble());
  const auto cost =
      static_cast<Cost>(std::ceil(std::min(1., share + room) * static_cast<double>(kWhole)));
  return internal::kantorovich::Decimals(top, kWhole, options).Above(cost);
}

void KantorovichSolver::Impl::Prepare(bool lumps) {
  if (!metric || (lumps && is_unlumped)) {
    product.reset();
    KantorovichOptions own = options;
    own.tuning.quotient &= lumps;
    metric.emplace(models, own, top, context);
    is_unlumped = own.tuning.quotient != options.tuning.quotient;
  }
  if (!product) product.emplace(*metric, context);
}

internal::kantorovich::Task KantorovichSolver::Impl::TaskOf(
    std::span<const std::optional<StatePair>> pairs, std::span<const PairId> roots,
    Cost gap) const {
  return {.roots = roots,
          .gap = gap,
          .start = StatesOf(pairs[0]),
          .is_relative = options.relative,
          .trial_weight = is_unlumped ? std::optional(metric->graph().Size() / kShareOfNearStates)
                                      : std::nullopt};
}

void KantorovichSolver::Impl::WriteBounds(std::span<const PairId> roots, Cost slack,
                                          std::span<Bounds> bounds) const {
  const internal::kantorovich::Decimals decimals(*metric, options);
  const std::size_t each = roots.size() / bounds.size();
  for (std::size_t i = 0; i < bounds.size(); ++i) {
    const PairId forth = roots[i * each];
    const PairId back = roots[i * each + each - 1];
    const Cost lower = std::max(product->lower()[forth], product->lower()[back]);
    const Cost upper = std::max(product->upper()[forth], product->upper()[back]);
    bounds[i].lower = std::max(bounds[i].lower, decimals.Below(std::max<Cost>(0, lower - slack)));
    bounds[i].upper = std::min(bounds[i].upper, decimals.Above(upper + slack));
  }
}

bool KantorovichSolver::Impl::Narrow(std::span<const std::optional<StatePair>> pairs,
                                     std::span<Bounds> bounds) {
  const std::vector<PairId> roots = RootsOf(pairs);

  bool is_done = false;
  try {
    is_done =
        internal::kantorovich::Narrow(*metric, *product, TaskOf(pairs, roots, Gap()), context);
  } catch (...) {
    WriteBounds(roots, 0, bounds);
    throw;
  }
  WriteBounds(roots, 0, bounds);
  // Only the quotient can show that a distance is exactly 0.
  const auto may_be_zero = [](const Bounds& each) { return each.lower == 0 && each.upper > 0; };
  return is_done && !(is_unlumped && std::ranges::any_of(bounds, may_be_zero));
}

}  // namespace epsim
