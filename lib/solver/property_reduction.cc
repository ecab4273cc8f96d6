#include "solver/property_reduction.h"

#include "analysis/property/scheduler.h"
#include "analysis/reach/reach_bounds.h"
#include "analysis/shrink/grid_search.h"
#include "analysis/shrink/merge_for_property.h"
#include "core/problem/observer.h"
#include "solver/reduction.h"

namespace epsim::internal {
namespace {

// A search for epsilon then costs less than ten shrinks.
constexpr int kMostShrinksForSteps = 8;

// `later` was made from the model that `first` maps to.
Minimized After(std::vector<std::optional<StateId>> first, const Rational& distance,
                Minimized later) {
  for (std::optional<StateId>& state : first)
    state = state ? later.state_map[*state] : std::nullopt;
  later.state_map = std::move(first);
  later.distance = std::max(later.distance, distance);
  return later;
}

Minimized MergeAndReduce(const Model& model, const Property& property, const StateValues& values,
                         const MinimizeOptions& options, const std::optional<ReachWidth>& width,
                         Context& context) {
  std::optional<MergedModel> merged = MergeFor(
      model, property, values, {options.observation, options.reachable_only, width}, context);
  if (!merged) return Reduce(model, options, context);
  // A class that only the old model can reach must stay, as its members need a place to go.
  MinimizeOptions with_all = options;
  with_all.reachable_only = false;
  return After(std::move(merged->state_map), 1, Reduce(merged->model, with_all, context));
}

// A search can be luckier with more to go by, and what it then finds serves as well.
template <class Search>
Minimized AlsoWithActions(const MinimizeOptions& options, Context& context, Search search) {
  Minimized result = search(options);
  if (!options.observation.ignore_actions) return result;
  MinimizeOptions with_actions = options;
  with_actions.observation.ignore_actions = false;
  Minimized other = search(with_actions);
  if (other.model.state_count() >= result.model.state_count()) return result;
  const Minimized unnamed =
      After(other.state_map, 1,
            Reduce(other.model, {.observation = options.observation, .property = options.property},
                   context));
  other.model = unnamed.model;
  other.state_map = unnamed.state_map;
  return other;
}

class PropertyReducer {
 public:
  PropertyReducer(const Model& model, const Property& property, Context& context)
      : model_(model),
        property_(property),
        context_(context),
        values_(ValuesIn(model, property, context)),
        value_(ValueFrom(model.initial_distributions(), values_, property)) {}

  Minimized Run(MinimizeOptions options) {
    const std::optional<ReachWidth> width = std::exchange(options.within, std::nullopt);
    if (width && property_.steps)
      return AlsoWithActions(options, context_, [&](const MinimizeOptions& tried) {
        return SearchEpsilon(tried, *width);
      });
    if (width) {
      Minimized result =
          Bounded(MergeAndReduce(model_, property_, values_, options, width, context_));
      if (Fits(result, *width)) return result;
    }
    return Bounded(MergeAndReduce(model_, property_, values_, options, {}, context_));
  }

  // Each old state takes, among its choices with the action that its new state takes, the best by
  // the values of the new model.
  void AddScheduler(const Observation& observation, Minimized& result) const {
    const ModelData& old = DataOf(model_);
    const ModelData& small = DataOf(result.model);
    const std::vector<double> small_values = ValuesIn(result.model, property_, context_).lower;
    const ChoiceValues old_choices(old, property_);
    const ChoiceValues small_choices(small, property_);
    const auto action_of = [&](const ModelData& model, ChoiceId choice) {
      return ObservedAction(observation, model.actions[model.graph.action(choice)]);
    };
    const auto value_of = [&](StateId state) {
      return small_values[result.state_map[state].value_or(0)];
    };
    std::vector<bool> is_banned(old.graph.choice_count());
    result.scheduler.resize(model_.state_count());
    for (const StateId state : old.graph.states()) {
      if (!result.state_map[state] || old.graph.choices(state).empty()) continue;
      const ChoiceId leader = small_choices.Best(*result.state_map[state], small_values);
      ChoiceId taken = old_choices.Best(state, value_of, [&](ChoiceId choice) {
        return leader != kNone && action_of(old, choice) == action_of(small, leader);
      });
      if (taken == kNone) taken = old_choices.Best(state, value_of, [](ChoiceId) { return true; });
      for (const ChoiceId choice : old.graph.choices(state)) is_banned[choice] = choice != taken;
      result.scheduler[state] = taken - old.graph.choices(state).front();
      context_.Poll(8 * old.graph.Width(state));
    }
    const StateValues achieved = ValuesIn(model_, property_, context_, std::move(is_banned));
    double loss = 0;
    for (const StateId state : old.graph.states()) {
      if (!result.state_map[state]) continue;
      loss = std::max(loss, property_.is_greatest ? values_.upper[state] - achieved.lower[state]
                                                  : achieved.upper[state] - values_.lower[state]);
    }
    if (std::isfinite(loss))
      result.loss = Rational::FromDouble(loss * (1 + 0x1p-50), NumberRule::kLiteral);
  }

 private:
  static bool Fits(const Minimized& result, const ReachWidth& width) {
    return result.value && IsWithin(*result.value, width);
  }

  Minimized Bounded(Minimized result) const {
    const StateValues values = ValuesIn(result.model, property_, context_);
    result.value = Hull(value_, ValueFrom(result.model.initial_distributions(), values, property_));
    return result;
  }

  // Under a bound on the steps, a state has no one value to merge it by.
  Minimized SearchEpsilon(MinimizeOptions options, const ReachWidth& width) const {
    const Minimized exact =
        Bounded(MergeAndReduce(model_, property_, values_, options, {}, context_));
    Minimized best = exact;
    SearchGrid(kMostShrinksForSteps, [&](int level) {
      options.epsilon = EpsilonAtLevel(level);
      Minimized shrunk = Reduce(exact.model, options, context_);
      if (shrunk.model.state_count() >= best.model.state_count()) return true;
      shrunk = Bounded(After(exact.state_map, exact.distance, std::move(shrunk)));
      if (!Fits(shrunk, width)) return false;
      best = std::move(shrunk);
      return true;
    });
    return best;
  }

  const Model& model_;
  const Property& property_;
  Context& context_;
  StateValues values_;
  ValueBounds value_;
};

}  // namespace

Minimized ReduceForProperty(const Model& model, const Property& property,
                            const MinimizeOptions& options, Context& context) {
  if (IsWeak(options.observation)) {
    RequireUnboundedProbability(property);
    Minimized result = Reduce(model, options, context);
    result.value = ValueFrom(result.model.initial_distributions(),
                             ValuesIn(result.model, property, context), property);
    return result;
  }
  PropertyReducer reducer(model, property, context);
  Minimized result = reducer.Run(options);
  if (property.kind == Property::Kind::kDiscountedReward)
    reducer.AddScheduler(options.observation, result);
  return result;
}

Minimized ReduceForLabel(const Model& model, const MinimizeOptions& options, Context& context) {
  const std::string label = options.reach.value_or("");
  Property property = {.target = {{{Condition::Operator::kLabel, label}}}, .labels = {label}};
  // A state is settled if its least probability is 1, or its greatest is 0.
  StateValues values = ValuesIn(model, property, context);
  property.is_greatest = true;
  if (!IsChain(model)) values.upper = ValuesIn(model, property, context).upper;
  Minimized result = AlsoWithActions(options, context, [&](const MinimizeOptions& tried) {
    return MergeAndReduce(model, property, values, tried, {}, context);
  });
  if (!IsChain(model)) return result;

  MinimizeOptions plain = options;
  plain.reach.reset();
  Minimized merged = ReduceForProperty(model, property, plain, context);
  const ValueBounds value = merged.value.value_or(ValueBounds());
  const ReachBounds::Interval interval = {value.lower.value_or(0), value.upper.value_or(1)};
  merged.reach = {interval, interval};
  merged.value.reset();
  const bool is_better = merged.model.state_count() < result.model.state_count() &&
                         reach::IsWithin(*merged.reach, options.within.value_or(ReachWidth()));
  return is_better ? merged : result;
}

}  // namespace epsim::internal
