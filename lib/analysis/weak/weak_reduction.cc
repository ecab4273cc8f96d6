#include "analysis/weak/weak_reduction.h"

#include <algorithm>
#include <array>

#include "analysis/weak/weak_quotient.h"
#include "model/draft.h"
#include "model/totals.h"

namespace epsim::internal {
namespace {

Mass UnitOf(const Model& model) {
  UnitChooser unit;
  for (const Rational& value : DataOf(model).values) unit.Add(value);
  return unit.One();
}

bool HasDecisions(const Graph& graph) {
  return std::ranges::any_of(graph.states(),
                             [&](StateId state) { return graph.choices(state).size() > 1; });
}

// Copies the state, with target_of(target) in place of each target.
template <class TargetOf>
void CopyState(const Graph& from, StateId state, TargetOf target_of, Graph& to) {
  const ChoiceId first = to.choice_count();
  for (const ChoiceId choice : from.choices(state)) {
    for (const auto [target, value] : from.entries(choice)) to.AddEntry({target_of(target), value});
    std::ranges::sort(to.open_entries());
    to.CloseChoice(from.heading(choice));
  }
  to.AddState(from.label(state), first, to.choice_count());
}

}  // namespace

WeakReduction::WeakReduction(const Model& model, const Observation& observation,
                             const Tuning& tuning, std::span<const StateId> asked,
                             bool with_initial, Context& context)
    : model_(model),
      observer_(observation),
      tuning_(tuning),
      context_(context),
      memory_(context, DataOf(model).graph.Bytes()),
      masses_(UnitOf(model)),
      hidden_(observer_.Unnamed()),
      asked_(asked.begin(), asked.end()) {
  const ModelData& data = DataOf(model);
  std::vector<ActionId> actions;
  actions.reserve(data.actions.size());
  for (const std::string& name : data.actions) actions.push_back(observer_.Action(name, {}));
  const std::vector<ValueId> values = masses_.InternAll(data.values);
  std::vector<LabelSetId> labels(data.label_sets.size(), kNone);
  const auto labels_of = [&](StateId state) {
    LabelSetId& id = labels[data.graph.label(state)];
    return id != kNone ? id : id = observer_.LabelSet(model.Labels(state), {});
  };
  Stage stage = {{}, {data.graph.states().begin(), data.graph.states().end()}, asked_};
  stage.graph.Append(
      data.graph, labels_of, [&](ActionId action) { return actions[action]; },
      [&](ValueId value) { return values[value]; });
  AddStarts(stage, with_initial);
  quotient_ = Reachable(Merged(std::move(stage)));
  memory_.Resize(3 * quotient_.graph.Bytes());
}

// An initial distribution first draws a set of labels. A new state then makes the rest of the draw.
void WeakReduction::AddStarts(Stage& stage, bool with_initial) {
  Graph& graph = stage.graph;
  for (const Distribution& initial :
       std::span(model_.initial_distributions())
           .first(with_initial ? model_.initial_distributions().size() : 0)) {
    Interner<LabelSetId> sets;
    std::vector<Distribution> parts;
    for (const Transition& step : initial) {
      const std::uint32_t part = sets.Intern(graph.label(step.target));
      parts.resize(sets.size());
      parts[part].push_back(step);
    }
    initial_.emplace_back();
    for (const Distribution& part : parts) {
      const Rational& mass = initial_.back().emplace_back(MassOf(part));
      for (const auto& [target, probability] : part)
        graph.AddEntry({target, masses_.Intern(probability / mass)});
      const ChoiceId choice = graph.CloseChoice({hidden_});
      stage.kept.push_back(graph.AddState(graph.label(part[0].target), choice, choice + 1));
      stage.origin.push_back(part[0].target);
    }
  }
}

WeakReduction::Stage WeakReduction::Merged(Stage stage) {
  Quotient quotient = WeakQuotientOf(stage.graph, masses_, hidden_, tuning_, context_);
  Stage merged = {std::move(quotient.graph), {}, std::move(stage.kept)};
  for (const StateId state : stage.graph.states()) {
    if (quotient.class_of[state] == merged.origin.size())
      merged.origin.push_back(stage.origin[state]);
  }
  for (StateId& state : merged.kept) state = quotient.class_of[state];
  return merged;
}

WeakReduction::Stage WeakReduction::Reachable(Stage stage) {
  std::vector<StateId> numbers(stage.graph.state_count(), kNone);
  std::vector<StateId> reached;
  const auto reach = [&](StateId state) {
    if (std::exchange(numbers[state], 0) == kNone) reached.push_back(state);
  };
  for (const StateId state : stage.kept) reach(state);
  for (std::size_t next = 0; next < reached.size(); ++next) {  // NOLINT(*-loop-convert): it grows.
    for (const Entry entry : stage.graph.entries_of_state(reached[next])) reach(entry.target);
  }
  if (reached.size() == numbers.size()) return stage;
  std::ranges::sort(reached);
  for (const StateId i : Ids(reached.size())) numbers[reached[i]] = i;
  Stage part = {{}, {}, std::move(stage.kept)};
  for (const StateId state : reached) {
    CopyState(
        stage.graph, state, [&](StateId target) { return numbers[target]; }, part.graph);
    part.origin.push_back(stage.origin[state]);
  }
  for (StateId& state : part.kept) state = numbers[state];
  return part;
}

bool WeakReduction::has_decisions() const { return HasDecisions(quotient_.graph); }

ReducedModel WeakReduction::Unreduced() { return Publish(quotient_); }

std::optional<ReducedModel> WeakReduction::Reduce(const Arithmetic& arithmetic,
                                                  bool for_simulation) {
  Stage stage = quotient_;
  while (CanRunOn(stage.graph, hidden_)) {
    std::optional<Graph> ran_on =
        RunOn(stage.graph, masses_, hidden_, stage.kept, arithmetic, context_);
    if (!ran_on) return std::nullopt;
    stage.graph = *std::move(ran_on);
    stage = Reachable(std::move(stage));
    if (!HasDecisions(stage.graph)) break;
    stage = Merged(std::move(stage));
  }
  return Finish(std::move(stage), for_simulation);
}

// A forced state is its own entry. Any other gets one if it is kept, or if labels change on the way
// to it.
ReducedModel WeakReduction::Finish(Stage stage, bool for_simulation) {
  const Graph old = std::exchange(stage.graph, {});
  std::vector<bool> is_entered(old.state_count());
  for (const StateId state : stage.kept) is_entered[state] = true;
  Rational loss;
  std::size_t decisions = 0;
  for (const StateId state : old.states()) {
    for (const Entry entry : old.entries_of_state(state)) {
      if (old.label(entry.target) != old.label(state)) is_entered[entry.target] = true;
    }
    const IdRange choices = old.choices(state);
    if (choices.size() == 1)
      loss = std::max(loss, 1 - ExactTotal(old.entries_of_state(state), masses_));
    if (choices.size() > 1 &&
        std::ranges::any_of(choices, [&](ChoiceId c) { return old.action(c) == hidden_; }))
      ++decisions;
    context_.Poll(16 * old.Width(state));
  }
  std::vector<StateId> entry_of(old.states().begin(), old.states().end());
  std::vector<StateId> entered;
  for (const StateId state : old.states()) {
    if (!is_entered[state] || IsForced(old, state, hidden_)) continue;
    entry_of[state] = old.state_count() + static_cast<StateId>(entered.size());
    entered.push_back(state);
  }
  for (const StateId state : old.states())
    CopyState(
        old, state,
        [&](StateId target) {
          return old.label(target) == old.label(state) ? target : entry_of[target];
        },
        stage.graph);
  for (const StateId state : entered) {
    const ChoiceId choice =
        stage.graph.AddChoice({hidden_}, std::array{Entry{state, masses_.Intern(1)}});
    stage.graph.AddState(old.label(state), choice, choice + 1);
    stage.origin.push_back(stage.origin[state]);
  }
  for (StateId& state : stage.kept) state = entry_of[state];
  if (for_simulation) stage.graph = WithoutDivergence(stage.graph);
  ReducedModel reduced = Publish(std::move(stage));
  reduced.size = old.state_count();
  reduced.hidden_decisions = decisions;
  reduced.loss = loss;
  return reduced;
}

// Divergence needs no answer: hidden loops go, and so does mass into a state that can only diverge
// without a change of labels.
Graph WeakReduction::WithoutDivergence(const Graph& graph) const {
  const auto is_loop = [&](StateId state, ChoiceId choice) {
    const Entries entries = graph.entries(choice);
    return graph.action(choice) == hidden_ && entries.size() == 1 && entries[0].target == state;
  };
  const auto only_diverges = [&](StateId state) {
    return std::ranges::all_of(graph.choices(state),
                               [&](ChoiceId choice) { return is_loop(state, choice); });
  };
  Graph result;
  for (const StateId state : graph.states()) {
    const ChoiceId first = result.choice_count();
    for (const ChoiceId choice : graph.choices(state)) {
      if (is_loop(state, choice)) continue;
      for (const Entry entry : graph.entries(choice)) {
        if (graph.label(entry.target) != graph.label(state) || !only_diverges(entry.target))
          result.AddEntry(entry);
      }
      result.CloseChoice(graph.heading(choice));
    }
    result.AddState(graph.label(state), first, result.choice_count());
  }
  return result;
}

ReducedModel WeakReduction::Publish(Stage stage) {
  Draft draft(NumberRule::kLiteral, RowRule::kAsWritten, context_);
  draft.InheritRounding(model_.rounding());
  for (const std::string& label : model_.LabelNames()) {
    if (IsObserved(observer_.observation(), label)) draft.Label(label);
  }
  Interner<std::string> names;
  std::vector<Choice> choices;
  const auto precedes = [](const Choice& a, const Choice& b) {
    if (a.action != b.action) return a.action < b.action;
    return std::ranges::lexicographical_compare(
        a.distribution, b.distribution, [](const Transition& x, const Transition& y) {
          return x.target != y.target ? x.target < y.target : x.probability < y.probability;
        });
  };
  for (const StateId state : stage.graph.states()) {
    AddUnusedName(names, model_.StateName(stage.origin[state]));
    for (const std::string& label : observer_.atoms(stage.graph.label(state)))
      draft.AddLabel(state, draft.Label(label));
    choices.clear();
    for (const ChoiceId id : stage.graph.choices(state)) {
      Choice& choice = choices.emplace_back(Choice{observer_.action_name(stage.graph.action(id))});
      for (const auto [target, value] : stage.graph.entries(id))
        choice.distribution.push_back({target, masses_.exact(value)});
    }
    std::ranges::sort(choices, precedes);
    for (const Choice& choice : choices) draft.AddChoice(state, choice);
    context_.Poll(32 * stage.graph.Width(state));
  }
  std::vector<StateId> entry_of(model_.state_count(), kNone);
  auto next = stage.kept.begin();
  for (const StateId state : asked_) entry_of[state] = *next++;
  for (const std::vector<Rational>& masses : initial_) {
    Distribution initial;
    for (const Rational& mass : masses) initial.push_back({*next++, mass});
    draft.AddInitial(Normalized(std::move(initial), stage.graph.state_count()));
  }
  draft.SetStateNames(std::move(names).Take());
  return {std::move(draft).Finish(stage.graph.state_count()),
          std::move(entry_of),
          std::move(stage.origin),
          stage.graph.state_count(),
          0,
          0};
}

}  // namespace epsim::internal
