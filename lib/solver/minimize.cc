#include "epsim/minimize.h"

#include <array>
#include <stdexcept>

#include "analysis/property/values.h"
#include "analysis/reach/reach_bounds.h"
#include "base/text.h"
#include "core/partition/quotient.h"
#include "core/problem/observation_review.h"
#include "core/problem/observed_delays.h"
#include "core/step/rules.h"
#include "core/step/step_rule.h"
#include "model/delays.h"
#include "proof/evidence/evidence.h"
#include "solver/arguments.h"
#include "solver/property_reduction.h"
#include "solver/reduction.h"
#include "solver/workspace.h"

namespace epsim {
namespace internal {
namespace {

// The least epsilon at which "each old state with its new one" is a bisimulation.
// It is found on the finished model, by the step rule, and so checks all the above.
// The initial distributions need no test: the new ones are the old ones, mapped.
Rational ProvenDistance(const Model& model, const Minimized& result, const MinimizeOptions& options,
                        Context& context) {
  Union both(std::array{model, result.model}, options.observation, Roots::kNever, context);
  const Quotient sorted = TrivialQuotient(both.graph(), both.masses(), context);
  const auto image_of = [&](StateId state) {
    return result.state_map[state] ? both.IdOf(Right(*result.state_map[state])) : kNone;
  };
  const auto is_image = [&](StateId u, StateId v) { return image_of(u) == v; };
  StepRule rule({sorted.graph, both.masses(), {}, context},
                TestKindOf({.combined = options.combined}, both.masses()));
  Rational largest;
  for (const StateId state : Ids(model.state_count())) {
    const StateId image = image_of(state);
    if (image == kNone) continue;
    largest = rule.Deficit({state, image}, is_image, std::move(largest));
    if (sorted.graph.label(state) != sorted.graph.label(image) || largest >= 1) largest = 1;
    if (largest > result.distance)
      throw std::logic_error("epsim: a shrunk model is not within epsilon");
    if (largest == 1) break;
    context.Poll(sorted.graph.Width(state));
  }
  rule.flows().Report(context.statistics());
  return largest;
}

void RequireReachQuestion(const Model& model, const MinimizeOptions& options) {
  RequireArgument(!IsWeak(options.observation) ||
                      (options.epsilon == 0 && !options.within && !options.combined),
                  "with hidden steps a model has only its exact quotient, with no epsilon, width "
                  "or combined transitions",
                  Option::kNotWeak);
  if (options.within) {
    RequireArgument(options.reach || options.property,
                    "a width needs a label to reach, or a property");
    RequireArgument(options.epsilon == 0, "give an epsilon or a width, and not both");
    RequireArgument(options.within->value > 0, "the width of the bounds must be positive");
  }
  RequireArgument(!options.reach || !options.property,
                  "give a label to reach or a property, and not both");
  RequireArgument(
      !options.certify || !options.property,
      "a model that is shrunk for a property has no certificate, as it may be at any distance");
  if (!options.reach) return;
  // Observing the label refuses an unknown one, and lists the known.
  ReviewObservation({.labels = std::vector{*options.reach}}, {&model, 1});
  RequireArgument(IsObserved(options.observation, *options.reach),
                  Cat("the label to reach, ", Mention(*options.reach),
                      ", is not observed; choose the labels to observe so that it is among them"),
                  Option::kLabels);
  RequireArgument(!model.initial_distributions().empty(),
                  "the model has no initial state, so it has no probability of reaching a label");
}

// Shrinking widens the bounds by design, so there only a width that says little is worth a word.
void WarnOfWideBounds(Minimized& result) {
  if (result.distance > 0 && !reach::IsWithin(*result.reach, {{1, 10}})) {
    result.warnings.emplace_back(
        "the bounds on reaching the label are more than 1/10 apart; shrink by a smaller epsilon, "
        "or within a width, for closer ones");
  }
  if (result.distance == 0 && !reach::IsWithin(*result.reach, {{1, 1'000'000}})) {
    result.warnings.emplace_back(
        "the bounds on reaching the label are sound, but more than 1e-6 apart: a large cycle is "
        "left too rarely, or a choice that the quotient drops gives the least probability");
  }
}

// A property adds to what `options` observe.
Minimized Reduced(const Model& model, MinimizeOptions& options, Context& context) {
  if (!options.property) {
    const std::vector<std::string> warnings = ReviewObservation(options.observation, {&model, 1});
    RequireReachQuestion(model, options);
    // What is merged for its value alone could not be certified.
    Minimized result = options.within && !options.certify ? ReduceForLabel(model, options, context)
                                                          : Reduce(model, options, context);
    result.warnings.insert(result.warnings.begin(), warnings.begin(), warnings.end());
    if (result.reach && !options.within) WarnOfWideBounds(result);
    return result;
  }
  RequireReachQuestion(model, options);
  const Property property = PropertyOf(*options.property, {&model, 1});
  const std::vector<std::string> warnings = ReviewFor(property, options.observation, {&model, 1});
  options.observation = Observing(property, options.observation, /*with_rewards=*/true);
  Minimized result = ReduceForProperty(model, property, options, context);
  result.warnings = warnings;
  const ValueBounds value = result.value.value_or(ValueBounds());
  if (options.within && !IsWithin(value, *options.within))
    result.warnings.emplace_back(
        "the bounds on the value could not be brought within that width; they are sound, but "
        "wider");
  if (!options.within && options.epsilon == 0) WarnIfWide(value, result.warnings);
  return result;
}

// What is shrunk for a value needs only the jumps.
Minimized ReducedOnJumps(const Model& model, MinimizeOptions& options, Context& context) {
  if (options.property) PropertyOf(*options.property, {&model, 1});  // It refuses a bounded one.
  RequireArgument(
      !options.certify,
      "a model that has lost its timing has no certificate, as it may be at any distance");
  Minimized result = Reduced(JumpsOf(model, context), options, context);
  result.distance = 1;
  result.warnings.emplace_back(
      "the result is in discrete time: it has the jumps of the model, and keeps no timing");
  return result;
}

}  // namespace
}  // namespace internal

Minimized Minimize(const Model& model, const MinimizeOptions& options, const Limits& limits) {
  internal::RequireProbability(options.epsilon, "epsilon");
  internal::RequireArgument(
      !model.initial_distributions().empty() || !(options.reachable_only || options.certify),
      "the model has no initial state, so nothing is reachable or can be certified");
  return internal::Guarded([&] {
    internal::Context context(limits);
    MinimizeOptions observing = options;
    if (model.HasDelays() || options.observation.uniformize)
      internal::RequireObservable(options.observation, {&model, 1});
    const Model timed = internal::WithObservedDelays({&model, 1}, options.observation, context)[0];
    observing.observation.uniformize = false;
    const bool is_on_jumps =
        (model.HasDelays() || timed.HasDelays()) && (options.within || options.property);
    Minimized result = is_on_jumps ? internal::ReducedOnJumps(timed, observing, context)
                                   : internal::Reduced(timed, observing, context);
    if (result.distance > 0 && !is_on_jumps)
      result.distance = internal::ProvenDistance(timed, result, observing, context);
    if (options.certify && internal::IsWeak(options.observation)) {
      Limits rest = limits;
      if (rest.time) *rest.time -= context.elapsed();
      result.certificate = Solver(model, result.model, {options.observation}).Certify(0, {}, rest);
    } else if (options.certify) {
      const std::array models = {model, result.model};
      internal::Workspace workspace(models, {options.observation}, context);
      result.certificate = Certify(workspace.SubjectOf({.combined = options.combined}),
                                   {.value = result.distance,
                                    .observation = options.observation,
                                    .combined = options.combined});
    }
    result.statistics = context.statistics();
    result.statistics.peak_memory = context.peak_memory();
    return result;
  });
}

}  // namespace epsim
