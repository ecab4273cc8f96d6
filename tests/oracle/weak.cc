#include "tests/oracle/weak.h"

#include <algorithm>

namespace epsim::test {
namespace {

using PlainExit = std::pair<std::string, std::map<StateId, Rational>>;

bool IsInert(const Choice& choice, StateId own, const ClassNumbers& class_of) {
  return choice.action.empty() &&
         std::ranges::all_of(choice.distribution,
                             [&](const Transition& step) { return class_of[step.target] == own; });
}

bool CanStayHidden(const Model& model, StateId state, const ClassNumbers& class_of, int steps) {
  return steps == 0 || std::ranges::any_of(model.Choices(state), [&](const Choice& choice) {
           return IsInert(choice, class_of[state], class_of) &&
                  std::ranges::all_of(choice.distribution, [&](const Transition& step) {
                    return CanStayHidden(model, step.target, class_of, steps - 1);
                  });
         });
}

std::set<PlainExit> ExitsOf(const Model& model, StateId start, const ClassNumbers& class_of) {
  const StateId own = class_of[start];
  std::set<PlainExit> exits;
  // A run of more steps than the class has states has closed a cycle.
  if (CanStayHidden(model, start, class_of, static_cast<int>(std::ranges::count(class_of, own))))
    exits.insert({"", {{own, 1}}});
  std::vector<StateId> reached = {start};
  for (std::size_t next = 0; next < reached.size(); ++next) {  // NOLINT(*-loop-convert): it grows.
    for (const Choice& choice : model.Choices(reached[next])) {
      std::map<StateId, Rational> masses;
      Rational total;
      for (const auto& [target, mass] : choice.distribution) {
        if (IsInert(choice, own, class_of) && std::ranges::count(reached, target) == 0)
          reached.push_back(target);
        if (choice.action.empty() && class_of[target] == own) continue;
        masses[class_of[target]] = masses[class_of[target]] + mass;
        total = total + mass;
      }
      for (auto& [target, mass] : masses) mass = mass / total;
      if (!masses.empty()) exits.emplace(choice.action, masses);
    }
  }
  return exits;
}

bool IsWeakBisimulation(const Model& model, const ClassNumbers& class_of) {
  std::map<StateId, std::set<PlainExit>> of_class;
  for (StateId state = 0; state < class_of.size(); ++state) {
    const std::set<PlainExit> exits = ExitsOf(model, state, class_of);
    if (of_class.emplace(class_of[state], exits).first->second != exits) return false;
  }
  return true;
}

void ExtendPartition(const Model& model, ClassNumbers& class_of, std::vector<ClassNumbers>& found) {
  const auto state = static_cast<StateId>(class_of.size());
  if (state == model.state_count()) {
    if (IsWeakBisimulation(model, class_of)) found.push_back(class_of);
    return;
  }
  for (StateId id = 0;; ++id) {
    const auto first = static_cast<StateId>(std::ranges::find(class_of, id) - class_of.begin());
    if (model.Labels(first) != model.Labels(state)) continue;
    class_of.push_back(id);
    ExtendPartition(model, class_of, found);
    class_of.pop_back();
    if (first == state) return;
  }
}

void ScaleToOne(Distribution& steps) {
  Rational total;
  for (const Transition& step : steps) total = total + step.probability;
  for (Transition& step : steps) step.probability = step.probability / total;
}

}  // namespace

std::vector<ClassNumbers> WeakBisimulations(const Model& model) {
  ClassNumbers class_of;
  std::vector<ClassNumbers> found;
  ExtendPartition(model, class_of, found);
  return found;
}

Model HiddenSample(std::uint64_t seed, bool is_chain, std::uint64_t variant) {
  constexpr StateId kStates = 6;
  Dice dice(seed);
  Dice changes(seed + 1000 * variant);
  ModelBuilder builder;
  for (StateId s = 0; s < kStates; ++s) builder.AddState();
  for (StateId s = 0; s < kStates; ++s) {
    const bool is_trap = is_chain && s + 2 >= kStates;
    const std::size_t count = is_chain ? 1 : (dice.Below(8) + 3) / 4;
    for (std::size_t i = 0; i < count; ++i) {
      Distribution steps(1 + dice.Below(is_chain ? 3 : 2));
      for (auto& [target, weight] : steps) {
        target = is_trap ? s : dice.Below(kStates);
        weight = 1 + dice.Below(2) + (variant != 0 && changes.OneIn(3) ? 1 : 0);
      }
      ScaleToOne(steps);
      builder.AddChoice(s, {!is_chain && dice.OneIn(5) ? "a" : "", steps});
    }
  }
  builder.AddLabel(kStates - 1, "goal");
  if (!is_chain) builder.AddLabel(kStates - 1 - dice.Below(2), "bad");
  if (!is_chain && seed % 5 == 0) builder.AddInitialDistribution({{1, {1, 3}}, {4, {2, 3}}});
  builder.AddInitial(0);
  return builder.Build();
}

}  // namespace epsim::test
