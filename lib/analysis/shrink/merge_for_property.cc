#include "analysis/shrink/merge_for_property.h"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <map>
#include <tuple>

#include "analysis/property/scheduler.h"
#include "core/problem/observer.h"
#include "model/content.h"
#include "model/draft.h"

namespace epsim::internal {
namespace {

// Values that are this close, as a share, may be equal.
constexpr double kNoiseOfValues = 1e-9;

Rational ToTwelveDigits(double number) {
  std::array<char, 32> text = {};
  const char* const end =
      std::to_chars(text.data(), text.data() + text.size(), number, std::chars_format::general, 12)
          .ptr;
  return Rational::Parse({text.data(), static_cast<std::size_t>(end - text.data())});
}

// The states that a run can come to from those in the list, going on only where `goes_on`.
template <class GoesOn>
std::vector<bool> ReachedFrom(const Graph& graph, std::vector<StateId> pending, GoesOn goes_on) {
  std::vector<bool> is_reached(graph.state_count());
  for (const StateId state : pending) is_reached[state] = true;
  while (!pending.empty()) {
    const StateId state = pending.back();
    pending.pop_back();
    for (const Entry entry : goes_on(state) ? graph.entries_of_state(state) : Entries()) {
      if (!is_reached[entry.target]) pending.push_back(entry.target);
      is_reached[entry.target] = true;
    }
  }
  return is_reached;
}

class PropertyMerger {
 public:
  PropertyMerger(const Model& model, const Property& property, const StateValues& values,
                 const MergeOptions& options, Context& context)
      : model_(model),
        data_(DataOf(model)),
        graph_(data_.graph),
        property_(property),
        values_(values),
        options_(options),
        context_(context),
        memory_(context, 64 * model.state_count()),
        choice_values_(data_, property),
        roles_(RolesIn(data_, property)) {}

  std::optional<MergedModel> Run() && {
    const auto goal = std::ranges::find(roles_, Role::kGoal);
    if (goal != roles_.end()) some_goal_ = static_cast<StateId>(goal - roles_.begin());
    if (options_.width) scheduler_ = BestScheduler(data_, property_, values_, context_);
    Settle();
    Classify();
    if (members_.size() == model_.state_count()) return std::nullopt;
    if (options_.width) ChooseMembers();
    MergedModel merged = {Build(), {}};
    for (const StateId state : graph_.states())
      merged.state_map.push_back(IsDropped(state) ? std::nullopt : std::optional(class_of_[state]));
    return merged;
  }

 private:
  bool IsDropped(StateId state) const { return options_.reachable_only && !is_reachable_[state]; }

  // A settled state is as good as a goal, or as an end. So is one that lies past those.
  void Settle() {
    std::vector<StateId> starts;
    for (const Distribution& initial : data_.initial) {
      for (const Transition& step : initial) starts.push_back(step.target);
    }
    is_reachable_ = ReachedFrom(graph_, starts, [](StateId) { return true; });
    if (property_.kind == Property::Kind::kDiscountedReward) return;
    const bool earns = property_.has_rewards();
    for (const StateId state : graph_.states()) {
      if (!is_reachable_[state]) starts.push_back(state);
      if (earns ? values_.upper[state] == 0 : values_.lower[state] == 1)
        roles_[state] = Role::kGoal;
      if (earns ? std::isinf(values_.lower[state]) : values_.upper[state] == 0)
        roles_[state] = Role::kEnd;
    }
    const std::vector<bool> matters =
        ReachedFrom(graph_, starts, [&](StateId s) { return roles_[s] == Role::kOpen; });
    const Role of_start =
        roles_[starts[0]] == Role::kEnd || some_goal_ == kNone ? Role::kEnd : Role::kGoal;
    for (const StateId state : graph_.states()) {
      if (!matters[state]) roles_[state] = of_start;
    }
  }

  // Levels are one apart where values are the width apart, and the start lies just above one.
  double LevelOf(double value, double start) const {
    const ReachWidth width = options_.width.value_or(ReachWidth());
    const double most = 0.99 * width.value.ToDouble();
    if (!width.relative) return std::floor((value - start) / most + 1e-3);
    const auto scaled = [&](double x) {
      const double share = std::abs(x / start);
      return std::copysign(share <= 1 ? share : 1 + std::log(share), x);
    };
    return start == 0
               ? value
               : std::floor((scaled(value) - scaled(start)) / (most / (2 + 2 * most)) + 1e-3);
  }

  // The observed labels that the property does not name.
  std::vector<std::string> OtherLabels(StateId state) const {
    std::vector<std::string> labels = model_.Labels(state);
    std::erase_if(labels, [&](const std::string& label) {
      return !IsObserved(options_.observation, label) ||
             std::ranges::count(property_.labels, label) != 0;
    });
    return labels;
  }

  // A scheduler can be carried back to a class that agrees on its actions, and on the best of them.
  std::vector<std::string> ActionsToAgreeOn(StateId state) const {
    const auto name_of = [&](ChoiceId c) {
      return ObservedAction(options_.observation, data_.actions[graph_.action(c)]);
    };
    std::vector<std::string> names;
    for (const ChoiceId choice : graph_.choices(state)) names.push_back(name_of(choice));
    std::ranges::sort(names);
    names.erase(std::unique(names.begin(), names.end()), names.end());
    if (!names.empty()) names.push_back(name_of(scheduler_.choices[state]));
    return names;
  }

  void Classify() {
    const double start = ValueFrom(data_.initial, values_, property_).lower.value_or(0).ToDouble();
    Interner<std::vector<std::string>> names;
    std::vector<std::uint32_t> labels_of_set(data_.label_sets.size(), kNone);
    Interner<std::tuple<int, std::uint32_t, std::uint32_t, double>> classes;
    for (const StateId state : graph_.states()) {
      if (IsDropped(state)) {
        class_of_.push_back(kNone);
        continue;
      }
      std::uint32_t& labels = labels_of_set[graph_.label(state)];
      if (labels == kNone) labels = names.Intern(OtherLabels(state));
      const bool is_open = roles_[state] == Role::kOpen;
      const bool needs_actions =
          options_.width && property_.kind == Property::Kind::kDiscountedReward;
      double level = is_open ? state : 0;
      if (is_open && options_.width)
        level = LevelOf(values_.lower[state], start) + 0.0;  // One key for both zeros.
      class_of_.push_back(
          classes.Intern({static_cast<int>(roles_[state]), labels,
                          needs_actions ? names.Intern(ActionsToAgreeOn(state)) : 0, level}));
      if (class_of_.back() == members_.size()) members_.push_back(state);
      if (!is_open) labelled_members_[class_of_.back()].try_emplace(graph_.label(state), state);
      context_.Poll(16);
    }
  }

  // Of those with the least value, the one nearest to a goal: another could lead only to its class.
  void ChooseMembers() {
    std::vector<double> least(members_.size(), HUGE_VAL);
    for (const StateId state : graph_.states()) {
      if (!IsDropped(state))
        least[class_of_[state]] = std::min(least[class_of_[state]], values_.lower[state]);
    }
    for (const StateId state : scheduler_.order | std::views::reverse) {
      if (IsDropped(state)) continue;
      const double lowest = least[class_of_[state]];
      if (roles_[state] == Role::kOpen &&
          values_.lower[state] <= lowest + kNoiseOfValues * std::abs(lowest))
        members_[class_of_[state]] = state;
    }
  }

  double NewValue(StateId state) const {
    return values_.lower[roles_[state] == Role::kOpen ? members_[class_of_[state]] : state];
  }

  void MakeUpForLoss(StateId state, ChoiceId id, Choice& choice) const {
    const double wanted = choice_values_.Of(state, id, ValueIn(values_.lower));
    const double left =
        choice_values_.Of(state, id, [&](StateId target) { return NewValue(target); });
    if (!(wanted - left > kNoiseOfValues * std::abs(wanted))) return;
    if (property_.has_rewards()) {
      choice.rewards[property_.reward] =
          choice.rewards[property_.reward] + ToTwelveDigits(wanted - left);
      return;
    }
    const Rational jump = std::min<Rational>(ToTwelveDigits((wanted - left) / (1 - left)), 1);
    for (Transition& step : choice.distribution) step.probability = step.probability * (1 - jump);
    choice.distribution.push_back({goal_class_, jump});
  }

  // Some formats lose a label that holds nowhere, and the property could then not be asked.
  void AddLabelsOfMembers(StateId id, std::vector<std::string>& labels) const {
    const bool is_goal = property_.target.HoldsFor(labels);
    for (const auto& [set, member] : labelled_members_.at(id)) {
      for (const std::string& label : model_.Labels(member)) {
        if (std::ranges::count(property_.labels, label) == 0 ||
            std::ranges::count(labels, label) != 0)
          continue;
        labels.push_back(label);
        if (property_.target.HoldsFor(labels) != is_goal) labels.pop_back();
      }
    }
  }

  // A settled class has the property's labels of a state that has its role by its labels alone.
  StateDescription SettledContent(StateId id) const {
    const StateId state = members_[id];
    StateDescription content = {.labels = OtherLabels(state)};
    StateId model_state = roles_[state] == Role::kGoal ? some_goal_ : state;
    if (roles_[state] == Role::kEnd && property_.target.HoldsFor(model_.Labels(state)))
      model_state = data_.initial[0][0].target;
    for (const std::string& label : model_.Labels(model_state)) {
      if (std::ranges::count(property_.labels, label) != 0) content.labels.push_back(label);
    }
    AddLabelsOfMembers(id, content.labels);
    const bool is_stuck = graph_.choices(state).empty();
    content.choices = {{is_stuck ? "" : model_.ChoiceAt(state, 0).action(), {{id, 1}}}};
    return content;
  }

  StateDescription OpenContent(StateId id) const {
    const StateId state = members_[id];
    StateDescription content = ContentOf(model_, state);
    ChoiceId next = *graph_.choices(state).begin();
    for (Choice& choice : std::exchange(content.choices, {})) {
      const ChoiceId own = next++;
      choice.samples = 0;
      for (Transition& step : choice.distribution) step.target = class_of_[step.target];
      // A step within the class has become a loop, in which a scheduler could stay for ever.
      const bool is_new_loop =
          options_.width && property_.kind != Property::Kind::kDiscountedReward &&
          own != scheduler_.choices[state] &&
          std::ranges::all_of(choice.distribution,
                              [&](const Transition& step) { return step.target == id; });
      if (is_new_loop) continue;
      if (options_.width) MakeUpForLoss(state, own, choice);
      content.choices.push_back(std::move(choice));
    }
    return content;
  }

  Model Build() {
    const auto goal =
        std::ranges::find(members_, Role::kGoal, [&](StateId state) { return roles_[state]; });
    goal_class_ = static_cast<StateId>(goal - members_.begin());
    Draft draft(NumberRule::kLiteral, RowRule::kAsWritten, context_);
    Inherit(draft, model_);
    std::vector<std::string> names;
    for (const StateId id : Ids(members_.size())) {
      AddContent(draft, id,
                 roles_[members_[id]] == Role::kOpen ? OpenContent(id) : SettledContent(id));
      if (!data_.state_names.empty()) names.push_back(data_.state_names[members_[id]]);
      context_.Poll(16 * graph_.Width(members_[id]));
    }
    for (Distribution initial : data_.initial) {
      for (Transition& step : initial) step.target = class_of_[step.target];
      draft.AddInitial(Normalized(std::move(initial), members_.size()));
    }
    draft.SetStateNames(std::move(names));
    draft.SetVariables(data_.variables);
    return std::move(draft).Finish(members_.size());
  }

  const Model& model_;
  const ModelData& data_;
  const Graph& graph_;
  const Property& property_;
  const StateValues& values_;
  const MergeOptions& options_;
  Context& context_;
  Reservation memory_;
  ChoiceValues choice_values_;
  // Once settled, also of the states that are as good as a goal or an end.
  std::vector<Role> roles_;
  StateId some_goal_ = kNone;
  std::vector<bool> is_reachable_;
  Scheduler scheduler_;
  std::vector<StateId> class_of_;
  std::vector<StateId> members_;  // By class: the one that stands for it.
  // By settled class, and then by set of labels.
  std::map<StateId, std::map<std::uint32_t, StateId>> labelled_members_;
  StateId goal_class_ = kNone;
};

}  // namespace

std::optional<MergedModel> MergeFor(const Model& model, const Property& property,
                                    const StateValues& values, const MergeOptions& options,
                                    Context& context) {
  context.Enter("shrinking");
  return PropertyMerger(model, property, values, options, context).Run();
}

}  // namespace epsim::internal
