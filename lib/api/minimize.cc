#include "epsim/minimize.h"

#include <algorithm>
#include <stdexcept>

#include "algorithms/shrink.h"
#include "api/arguments.h"
#include "api/quotient_model.h"
#include "base/stopwatch.h"
#include "evidence/evidence.h"
#include "problem/observation_review.h"
#include "step/step_rule.h"

namespace epsim {
namespace internal {
namespace {

// `second` is a quotient of `first`'s graph. Dropped states have the class kNone.
Quotient Compose(Quotient first, Quotient second) {
  for (StateId& id : first.class_of) id = id == kNone ? kNone : second.class_of[id];
  return {std::move(second.graph), std::move(first.class_of)};
}

// Keeps the order of the classes.
Quotient ReachablePart(const Quotient& quotient, const Model& model) {
  const Graph& graph = quotient.graph;
  Quotient part = {.graph = {}, .class_of = std::vector<StateId>(graph.state_count(), kNone)};
  std::vector<StateId> reached;
  const auto reach = [&](StateId id) {
    if (std::exchange(part.class_of[id], 0) == kNone) reached.push_back(id);
  };
  for (const Distribution& initial : model.initial_distributions()) {
    for (const Transition& step : initial) reach(quotient.class_of[step.target]);
  }
  for (std::size_t next = 0; next < reached.size(); ++next) {  // NOLINT(*-loop-convert): it grows.
    for (const ChoiceId choice : graph.choices(reached[next])) {
      for (const Entry entry : graph.entries(choice)) reach(entry.target);
    }
  }
  std::ranges::sort(reached);
  for (const StateId i : Ids(reached.size())) part.class_of[reached[i]] = i;
  for (const StateId id : reached) {
    const ChoiceId first = part.graph.choice_count();
    for (const ChoiceId choice : graph.choices(id)) {
      for (const auto [target, value] : graph.entries(choice))
        part.graph.AddEntry({part.class_of[target], value});
      part.graph.CloseChoice(graph.action(choice));
    }
    part.graph.AddState(graph.label(id), first, part.graph.choice_count());
  }
  return part;
}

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
  StepRule rule({sorted.graph, both.masses(), {}, context}, {});
  Rational largest;
  for (const StateId state : Ids(model.state_count())) {
    const StateId image = image_of(state);
    if (image == kNone) continue;
    largest = rule.Deficit({state, image}, is_image, std::move(largest));
    if (sorted.graph.label(state) != sorted.graph.label(image) || largest > options.epsilon) {
      throw std::logic_error("epsim: a shrunk model is not within epsilon");
    }
    context.Poll(sorted.graph.Width(state));
  }
  rule.flows().Report(context.statistics());
  return largest;
}

Minimized Reduce(const Model& model, const MinimizeOptions& options, Context& context) {
  Minimized result = {.warnings = ReviewObservation(options.observation, {&model, 1})};
  Union observed({&model, 1}, options.observation, Roots::kNever, context);
  MassTable& masses = observed.masses();
  const bool all_full =
      model.HasFullDistributions() && options.observation.missing == MissingAction::kFail;
  const auto exact = [&](const Graph& graph) {
    Quotient quotient = QuotientOf(graph, masses, context);
    return all_full ? std::move(quotient) : WithoutOutweighed(std::move(quotient), masses, context);
  };

  Quotient quotient = [&] {
    const Stopwatch stopwatch(context.statistics().quotient_seconds);
    return exact(observed.graph());
  }();
  const Reservation memory(context, quotient.Bytes());
  context.statistics().classes = quotient.graph.state_count();
  const auto go_on = [&](Quotient next) {
    quotient = Compose(std::move(quotient), std::move(next));
  };
  if (options.reachable_only) go_on(ReachablePart(quotient, model));
  if (options.epsilon > 0) {
    go_on(Shrink(quotient.graph, masses, options.epsilon, context));
    go_on(exact(quotient.graph));
  }
  result.state_map.reserve(quotient.class_of.size());
  for (const StateId id : quotient.class_of) {
    result.state_map.push_back(id == kNone ? std::nullopt : std::optional(id));
  }
  result.model = ModelOfQuotient(model, observed, std::move(quotient));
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
    Minimized result = internal::Reduce(model, options, context);
    if (options.epsilon > 0)
      result.distance = internal::ProvenDistance(model, result, options, context);
    if (options.certify) {
      const std::array models = {model, result.model};
      internal::Workspace workspace(models, {options.observation}, context);
      result.certificate = Certify(workspace, models,
                                   {.value = result.distance, .observation = options.observation});
    }
    result.statistics = context.statistics();
    result.statistics.peak_memory = context.peak_memory();
    return result;
  });
}

}  // namespace epsim
