#include "proof/verify/timing.h"

#include <algorithm>

#include "proof/verify/require.h"
#include "proof/verify/view.h"

namespace epsim::internal::checker {
namespace {

bool Waits(const Choice& choice) { return choice.exit_rate != 0; }

// The state's delay without its loop, as rates.
Distribution RatesOfLeaving(const Model& model, StateId state) {
  Distribution rates;
  for (const Choice& delay : model.Choices(state)) {
    for (const auto& [target, probability] : delay.distribution) {
      if (target != state) rates.push_back({target, probability * delay.exit_rate});
    }
  }
  return rates;
}

Rational SumOf(const Distribution& numbers) {
  Rational sum;
  for (const Transition& each : numbers) sum = sum + each.probability;
  return sum;
}

Rational UniformRate(std::span<const Model> models, Context& context) {
  Rational greatest;
  for (const Model& model : models) {
    Require(model.IsCtmc(), "only CTMCs can be uniformized");
    for (StateId state = 0; state < model.state_count(); ++state) {
      greatest = std::max(greatest, SumOf(RatesOfLeaving(model, state)));
      context.Poll(16);
    }
  }
  return greatest == 0 ? 1 : 2 * greatest;
}

// `uniform_rate` is 0 unless the observation uniformizes.
std::vector<Choice> ChoicesInTime(const Model& model, StateId state, const Observation& observation,
                                  const Rational& uniform_rate) {
  if (observation.uniformize) {
    Choice delay = {.distribution = RatesOfLeaving(model, state), .exit_rate = uniform_rate};
    delay.distribution.push_back({state, uniform_rate - SumOf(delay.distribution)});
    for (Transition& jump : delay.distribution) jump.probability = jump.probability / uniform_rate;
    return {delay};
  }
  std::vector<Choice> choices = model.Choices(state);
  const auto is_urgent = [&](const Choice& choice) {
    return !Waits(choice) && Renamed(observation, choice.action).empty();
  };
  if (std::ranges::any_of(choices, is_urgent)) std::erase_if(choices, Waits);
  return choices;
}

// A new model knows only the names that are in use.
void KeepThoseInUse(std::string_view kind, std::vector<std::string>& names,
                    std::span<const Model> given, std::span<const Model> retimed, NameList list) {
  RequireNames(kind, names, given, list);
  std::erase_if(names, [&](const std::string& name) {
    return std::ranges::none_of(
        retimed, [&](const Model& model) { return std::ranges::count((model.*list)(), name) > 0; });
  });
}

}  // namespace

std::vector<Model> RetimeFor(Claim& claim, std::span<const Model> models, Context& context) {
  Observation& observation = claim.observation;
  if (!observation.uniformize && std::ranges::none_of(models, &Model::HasDelays)) return {};
  Require(!observation.weak, "steps cannot be hidden in continuous time");
  Require(observation.rewards.empty() ||
              (!observation.uniformize && claim.kind != Claim::Kind::kKantorovichAtMost),
          "in continuous time, rewards go with neither uniformizing nor the Kantorovich distance");
  if (!observation.uniformize && !observation.ignore_actions && observation.rename.empty())
    return {};
  const Rational rate = observation.uniformize ? UniformRate(models, context) : 0;
  std::vector<Model> retimed;
  for (const Model& model : models) {
    ModelBuilder builder;
    for (StateId state = 0; state < model.state_count(); ++state) builder.AddState();
    for (StateId state = 0; state < model.state_count(); ++state) {
      for (const std::string& label : model.Labels(state)) builder.AddLabel(state, label);
      for (const auto& [name, value] : model.StateRewards(state))
        builder.SetReward(state, name, value);
      for (const Choice& choice : ChoicesInTime(model, state, observation, rate))
        builder.AddChoice(state, choice);
      context.Poll(64);
    }
    for (const Distribution& initial : model.initial_distributions())
      builder.AddInitialDistribution(initial);
    retimed.push_back(builder.Build());
  }
  if (observation.labels)
    KeepThoseInUse("label", *observation.labels, models, retimed, &Model::LabelNames);
  KeepThoseInUse("reward structure", observation.rewards, models, retimed, &Model::RewardNames);
  return retimed;
}

}  // namespace epsim::internal::checker
