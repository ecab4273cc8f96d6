#include "analysis/property/values.h"

#include <algorithm>
#include <cmath>

#include "analysis/property/free_loops.h"
#include "analysis/property/stepwise_values.h"
#include "analysis/reach/game_value.h"
#include "analysis/reach/graph_analysis.h"
#include "base/require.h"

namespace epsim::internal {
namespace {

// A few roundings of a double.
constexpr double kFewRoundings = 0x1p-50;

StateValues ValuesOfGame(const ModelData& model, const reach::Objective& objective,
                         bool is_greatest, Context& context) {
  const reach::Game game(model, objective, context);
  const reach::Aims aims = {false, is_greatest};
  // The cycles of protocols mostly settle in so many sweeps, and a guess before that is wasted.
  reach::ValueEffort effort = {.first_sweeps = 64, .everywhere = true};
  StateValues values = {LowerValues(game, aims, context, effort), {}};
  effort.lower_values = values.lower;
  values.upper = UpperValues(game, aims, context, effort);
  for (std::vector<double>* const ends : {&values.lower, &values.upper}) {
    ends->resize(model.graph.state_count());
    for (const StateId state : Ids(objective.stand_ins.size()))
      (*ends)[state] = (*ends)[objective.stand_ins[state]];
  }
  return values;
}

// A jump to the goal cuts a run short, so the game's value V is at most the expected reward. And
// V / (1 - max V) is at least that, since no step of the rewards raises it.
StateValues ExpectedRewards(const ModelData& model, const reach::Objective& objective,
                            bool is_greatest, Context& context) {
  StateValues values = ValuesOfGame(model, objective, is_greatest, context);
  const bool is_rare = std::ranges::all_of(values.upper, [](double v) { return v < 0x1p-60; });
  for (double& value : values.lower) value /= reach::kChancePerReward;
  for (double& value : values.upper)
    value =
        is_rare || value == 0 ? value / reach::kChancePerReward * (1 + kFewRoundings) : HUGE_VAL;
  return values;
}

// Of all steps that are open, or 0 if that is less.
Rational LeastReward(const ModelData& model, const StepRewards& reward,
                     std::span<const Role> roles) {
  Rational least;
  const auto take = [&](const Rational& value) {
    if (std::abs(value.ToDouble()) > 1e30)
      throw Error(ErrorKind::kTooLarge,
                  "a property cannot take a reward beyond 1e30; scale them down");
    least = std::min(least, value);
  };
  for (const StateId state : model.graph.states()) {
    if (roles[state] != Role::kOpen) continue;
    if (model.graph.choices(state).empty()) take(reward(state, kNone));
    for (const ChoiceId choice : model.graph.choices(state)) take(reward(state, choice));
  }
  return least;
}

// Adding c to every step, also to those after a run has ended, adds c / (1 - discount) to each
// value.
StateValues DiscountedRewards(const ModelData& model, const Property& property,
                              reach::Objective objective, Context& context) {
  const StepRewards reward(model, property);
  const Rational shift = -LeastReward(model, reward, objective.roles) / (1 - property.discount);
  RequireArgument(1 - property.discount >= Rational(1, 1'000'000'000'000),
                  "the discount of a property must be at least 1e-12 below 1");
  objective.discount = property.discount;
  objective.reward = [&](StateId state, ChoiceId choice) {
    if (shift == 0) return reward(state, choice);
    return reward(state, choice) +
           shift * (1 - property.discount * (choice == kNone ? 0 : MassOf(model, choice)));
  };
  StateValues values = ExpectedRewards(model, objective, property.is_greatest, context);
  if (shift == 0) return values;
  const double added = shift.ToDouble();
  for (double& value : values.lower) value -= added + (value + added) * kFewRoundings;
  for (double& value : values.upper) value += (value + added) * kFewRoundings - added;
  return values;
}

// The value is finite where the target is sure: under every scheduler for the greatest reward, and
// under some for the least.
StateValues RewardsUntilTarget(const ModelData& model, const Property& property,
                               reach::Objective objective, Context& context) {
  const Graph& graph = model.graph;
  const StepRewards reward(model, property);
  RequireArgument(LeastReward(model, reward, objective.roles) == 0,
                  "an expected reward until a target needs rewards that are not negative; a "
                  "discounted one takes any");
  const std::vector<bool> is_finite =
      CertaintiesOf(reach::Game(model, objective, context), {false, !property.is_greatest}, context,
                    SIZE_MAX)
          .is_one;
  objective.is_banned.resize(graph.choice_count());
  for (const StateId state : graph.states()) {
    if (objective.roles[state] == Role::kGoal || !is_finite[state])
      objective.roles[state] = Role::kEnd;
    for (const ChoiceId choice : graph.choices(state)) {
      if (MassOf(model, choice) != 1 ||
          std::ranges::any_of(graph.entries(choice),
                              [&](Entry entry) { return !is_finite[entry.target]; }))
        objective.is_banned[choice] = true;
    }
  }
  objective.reward = reward;
  if (!property.is_greatest) CollapseFreeLoops(model, objective, context);
  StateValues values = ExpectedRewards(model, objective, property.is_greatest, context);
  for (const StateId state : graph.states()) {
    if (!is_finite[state]) values.lower[state] = values.upper[state] = HUGE_VAL;
  }
  return values;
}

// A double is within one rounding of its shortest decimal. `direction` is -1 for a lower bound.
double MeanBeyond(const Distribution& start, std::span<const double> values,
                  const Property& property, double direction) {
  const bool is_full = MassOf(start) == 1;
  if (!is_full && property.kind == Property::Kind::kRewardUntilTarget) return HUGE_VAL;
  double sum = 0;
  double size = 0;
  bool is_certain = is_full && !property.has_rewards();
  for (const auto& [state, probability] : start) {
    if (std::isinf(values[state])) return HUGE_VAL;
    sum += probability.ToDouble() * values[state];
    // With room for an underflow.
    if (values[state] != 0) size += probability.ToDouble() * std::abs(values[state]) + 0x1p-800;
    is_certain &= values[state] == 1;
  }
  if (is_certain) return 1;
  const double mean =
      sum + direction * size * static_cast<double>(start.size() + 1) * kFewRoundings;
  if (property.kind == Property::Kind::kDiscountedReward) return mean;
  return std::clamp(mean, 0.0, property.has_rewards() ? HUGE_VAL : 1);
}

}  // namespace

StateValues ValuesIn(const Model& model, const Property& property, Context& context,
                     std::vector<bool> is_banned) {
  context.Enter("bounding values");
  const ModelData& data = DataOf(model);
  if (property.steps) return StepwiseValues(model, property, context).Bounds();
  reach::Objective objective = {.roles = RolesIn(data, property),
                                .is_banned = std::move(is_banned)};
  if (!property.has_rewards()) return ValuesOfGame(data, objective, property.is_greatest, context);
  return property.kind == Property::Kind::kDiscountedReward
             ? DiscountedRewards(data, property, std::move(objective), context)
             : RewardsUntilTarget(data, property, std::move(objective), context);
}

ValueBounds ValueFrom(std::span<const Distribution> starts, const StateValues& values,
                      const Property& property) {
  RequireArgument(!starts.empty(), "the model has no initial state, so the property has no value");
  const auto end_of = [&](std::span<const double> ends,
                          double direction) -> std::optional<Rational> {
    std::vector<double> means;
    for (const Distribution& start : starts)
      means.push_back(MeanBeyond(start, ends, property, direction));
    const double best = property.is_greatest ? std::ranges::max(means) : std::ranges::min(means);
    if (std::isinf(best)) return std::nullopt;
    return Rational::FromDouble(best, NumberRule::kLiteral);
  };
  return {end_of(values.lower, -1), end_of(values.upper, 1)};
}

ValueBounds Hull(const ValueBounds& a, const ValueBounds& b) {
  ValueBounds hull = {a.lower ? a.lower : b.lower};
  if (a.lower && b.lower) hull.lower = std::min(*a.lower, *b.lower);
  if (a.upper && b.upper) hull.upper = std::max(*a.upper, *b.upper);
  return hull;
}

bool IsWithin(const ValueBounds& bounds, const ReachWidth& width) {
  if (!bounds.lower || !bounds.upper) return !bounds.lower;
  const Rational unit = width.relative ? std::max(*bounds.lower, -*bounds.upper) : 1;
  return *bounds.upper - *bounds.lower <= width.value * unit;
}

void WarnIfWide(const ValueBounds& bounds, std::vector<std::string>& warnings) {
  const std::string warning =
      "the bounds on the value are sound, but further apart than a millionth of it";
  if (!IsWithin(bounds, {{1, 1'000'000}, true}) && std::ranges::count(warnings, warning) == 0)
    warnings.push_back(warning);
}

}  // namespace epsim::internal
