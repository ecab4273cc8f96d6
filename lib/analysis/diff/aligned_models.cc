#include "analysis/diff/aligned_models.h"

#include "analysis/logs/completion.h"
#include "analysis/property/goals.h"
#include "core/align/alignment_by_likeness.h"
#include "core/align/alignment_by_names.h"
#include "core/align/namesakes.h"

namespace epsim::internal {
namespace {

// Whoever asks about two states with different names does not go by names.
std::vector<StateId> TrustedNamesakes(std::span<const Model> models,
                                      const std::optional<StatePair>& states) {
  if (models.size() != 2) return {};
  std::vector<StateId> namesakes = std::ranges::any_of(models, &Model::is_log)
                                       ? NamesakesOfLogs(models[0], models[1])
                                       : NamesakesByValuation(models[0], models[1]);
  if (std::ranges::count(namesakes, kNone) == std::ssize(namesakes)) return {};
  if (states && !namesakes.empty() &&
      (states->first.side != Side::kLeft || states->second != Right(namesakes[states->first.id])))
    return {};
  return namesakes;
}

// An initial state that has changed its name is a difference between roots.
Roots RootsFor(std::span<const Model> models, std::span<const StateId> namesakes) {
  if (namesakes.empty() || !std::ranges::all_of(models, HasOneInitialState))
    return Roots::kIfNeeded;
  const auto start = [&](std::size_t i) { return models[i].initial_distributions()[0][0].target; };
  return namesakes[start(0)] == start(1) ? Roots::kIfNeeded : Roots::kAlways;
}

}  // namespace

AlignedModels::AlignedModels(std::span<const Model> models, const Observation& observation,
                             const DiffOptions& options, const std::optional<Property>& property,
                             Context& context)
    : namesakes_(TrustedNamesakes(models, options.states)),
      models_(models, observation, RootsFor(models, namesakes_), context),
      earnings_{.wants_joint_steps = property.has_value()},
      memory_(context) {
  const std::optional<StatePair>& states = options.states;
  const Pair start = states ? Pair{models_.IdOf(states->first), models_.IdOf(states->second)}
                            : Pair{models_.Start(Side::kLeft), models_.Start(Side::kRight)};
  if (property && property->has_rewards()) FindEarnings(*property);
  Quotient quotient = options.confidence
                          ? TrivialQuotient(models_.graph(), models_.masses(), context)
                          : QuotientWithEarnings(context);
  memory_.Resize(quotient.Bytes() + BytesOf(earnings_.of_state, earnings_.of_choice));
  context.statistics().classes = quotient.graph.state_count();
  if (quotient.class_of[start.s] == quotient.class_of[start.t]) return;
  if (namesakes_.empty()) {
    Likeness likeness(models_, quotient, start, context);
    alignment_ = AlignByLikeness(models_, likeness, earnings_, start, context);
  } else {
    std::vector<StateId> starts = {start.t};
    for (const StateId state : Ids(options.confidence ? models[1].state_count() : 0))
      starts.push_back(models_.IdOf(Right(state)));
    alignment_ = AlignByNames(models_, InUnion(models_, namesakes_), quotient.class_of, earnings_,
                              starts, context);
  }
  class_of_ = std::move(quotient.class_of);
  memory_.Resize(memory_.bytes() + alignment_.Bytes() + 128 * alignment_.findings.size());
}

void AlignedModels::FindEarnings(const Property& property) {
  const Graph& graph = models_.graph();
  Interner<Rational> values;
  values.Intern(0);
  earnings_.of_state.resize(graph.state_count());
  earnings_.of_choice.resize(graph.choice_count());
  for (const StateId id : graph.states()) {
    const std::optional<State> state = models_.StateOf(id);
    if (!state) continue;
    const ModelData& model = DataOf(models_.originals()[IndexOf(state->side)]);
    const StepRewards reward(model, property);
    if (graph.choices(id).empty()) earnings_.of_state[id] = values.Intern(reward(state->id, kNone));
    for (const ChoiceId choice : graph.choices(id)) {
      const std::optional<std::size_t> index = models_.IndexOfChoice(id, choice);
      const ChoiceId own =
          index ? model.graph.choices(state->id).front() + static_cast<ChoiceId>(*index) : kNone;
      earnings_.of_choice[choice] = values.Intern(reward(state->id, own));
    }
  }
  earnings_.values = std::move(values).Take();
}

Quotient AlignedModels::QuotientWithEarnings(Context& context) {
  MassTable& masses = models_.masses();
  if (earnings_.values.empty())
    return WithoutOutweighed(QuotientOf(models_.graph(), masses, context), masses, context);
  const Reservation memory(context, models_.graph().Bytes());
  Graph earning = models_.graph();
  Interner<std::pair<std::uint32_t, std::uint32_t>> actions;
  Interner<std::pair<std::uint32_t, std::uint32_t>> labels;
  ChoiceId choice = 0;
  earning.Renumber(
      [&](ActionId action) {
        return actions.Intern({action, earnings_.of_choice[choice++]});
      },
      std::identity());
  for (const StateId state : earning.states())
    earning.SetLabel(state, labels.Intern({earning.label(state), earnings_.of_state[state]}));
  return CheckedQuotient(models_.graph(), masses, QuotientOf(earning, masses, context).class_of,
                         context);
}

}  // namespace epsim::internal
