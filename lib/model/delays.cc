#include "model/delays.h"

#include <algorithm>

#include "base/out_of_memory.h"
#include "base/require.h"
#include "epsim/delays.h"
#include "model/content.h"
#include "model/draft.h"

namespace epsim {
namespace internal {
namespace {

Rational RateOfLeaving(const ModelData& model, StateId state) {
  for (const ChoiceId delay : model.graph.choices(state)) {
    const Entries jumps = model.graph.entries(delay);
    const auto loop = std::ranges::find(jumps, state, &Entry::target);
    return model.ExitRateOf(delay) * (loop == jumps.end() ? 1 : 1 - model.values[loop->value]);
  }
  return 0;
}

Model WithExitRate(const Model& model, const Rational& rate, Context& context) {
  const auto content_of = [&](StateId state) {
    StateDescription content = ContentOf(model, state);
    Choice& delay = content.choices.empty() ? content.choices.emplace_back() : content.choices[0];
    const Rational scale = std::exchange(delay.exit_rate, rate) / rate;
    std::erase_if(delay.distribution, [&](const Transition& jump) { return jump.target == state; });
    for (Transition& jump : delay.distribution) jump.probability = jump.probability * scale;
    for (auto& reward : delay.rewards) reward.second = reward.second * scale;
    delay.distribution.push_back({state, 1 - MassOf(delay.distribution)});
    return content;
  };
  return Rewritten(model, {model.state_count(), content_of}, context);
}

}  // namespace

bool AnyHasDelays(std::span<const Model> models) {
  return std::ranges::any_of(models, &Model::HasDelays);
}

void RequireSoundDelay(const Choice& choice) {
  if (!IsDelay(choice)) return;
  RequireArgument(choice.exit_rate > 0, "an exit rate must not be negative");
  RequireArgument(choice.action.empty(), "a delay has no action");
  RequireArgument(MassOf(choice.distribution) == 1,
                  "the probabilities of a delay's jumps must sum to 1; its rates are those times "
                  "its exit rate");
}

Choice Race(std::span<const Choice> delays) {
  Choice race;
  for (const Choice& delay : delays) race.exit_rate = race.exit_rate + delay.exit_rate;
  for (const Choice& delay : delays) {
    const Rational share = delay.exit_rate / race.exit_rate;
    for (const auto& [target, probability] : delay.distribution)
      race.distribution.push_back({target, share * probability});
    for (const auto& [name, value] : delay.rewards)
      race.rewards[name] = race.rewards[name] + share * value;
  }
  race.distribution = Normalized(std::move(race.distribution), kNone);
  DropZeros(race.rewards);
  return race;
}

void SettleDelays(std::vector<Choice>& choices) {
  std::vector<Choice> delays;
  std::ranges::copy_if(choices, std::back_inserter(delays), IsDelay);
  std::erase_if(choices, IsDelay);
  if (!delays.empty() && std::ranges::count(choices, "", &Choice::action) == 0)
    choices.push_back(Race(delays));
}

std::vector<Model> Uniformized(std::span<const Model> models, Context& context) {
  RequireArgument(std::ranges::all_of(models, &Model::IsCtmc),
                  "only CTMCs can be uniformized, and here some choice is no delay",
                  Option::kNotUniformize);
  Rational rate;
  for (const Model& model : models) {
    for (const StateId state : Ids(model.state_count()))
      rate = std::max(rate, 2 * RateOfLeaving(DataOf(model), state));
    context.Poll(model.state_count());
  }
  if (rate == 0) rate = 1;
  std::vector<Model> uniform;
  for (const Model& model : models) {
    const bool is_uniform = model.choice_count() == model.state_count() &&
                            DataOf(model).rates == std::vector<Rational>{0, rate};
    uniform.push_back(is_uniform ? model : WithExitRate(model, rate, context));
  }
  return uniform;
}

Model JumpsOf(const Model& model, Context& context) {
  const auto content_of = [&](StateId state) {
    StateDescription content = ContentOf(model, state);
    const Rewards per_time = std::exchange(content.rewards, {});
    if (content.choices.empty() || !IsDelay(content.choices.back())) return content;
    Choice& jump = content.choices.back();
    const Rational rate = std::exchange(jump.exit_rate, 0);
    for (const auto& [name, value] : per_time)
      jump.rewards[name] = jump.rewards[name] + value / rate;
    return content;
  };
  return Rewritten(model, {model.state_count(), content_of}, context);
}

}  // namespace internal

Choice Delay(const Distribution& rates) {
  return internal::Guarded([&] {
    Choice delay = {.distribution = rates, .exit_rate = internal::MassOf(rates)};
    for (const auto& [target, rate] : rates) {
      if (rate < 0) internal::RefuseNegativeRate(rate, ErrorKind::kInvalidArgument);
    }
    internal::RequireArgument(delay.exit_rate > 0, "a delay needs a rate above 0");
    for (Transition& jump : delay.distribution)
      jump.probability = jump.probability / delay.exit_rate;
    delay.distribution = internal::Normalized(std::move(delay.distribution), SIZE_MAX);
    return delay;
  });
}

std::vector<Model> Uniformize(std::span<const Model> models, const Limits& limits) {
  return internal::Guarded([&] {
    internal::Context context(limits);
    return internal::Uniformized(models, context);
  });
}

}  // namespace epsim
