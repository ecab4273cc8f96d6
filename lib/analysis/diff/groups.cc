#include "analysis/diff/groups.h"

#include <algorithm>
#include <map>

#include "base/mix.h"
#include "base/strings.h"

namespace epsim::internal {
namespace {

// Of the action and the probabilities in any order, or else of the reward.
std::uint64_t HashOfStep(const AlignedModels& aligned, Difference::Kind kind, StateId state,
                         ChoiceId choice) {
  const Graph& graph = aligned.models().graph();
  if (!aligned.models().StateOf(state)) return 1;  // A changed start is no command's doing.
  std::uint64_t hash = choice == kNone ? 0 : Mix(~std::uint64_t{graph.action(choice)});
  if (kind == Difference::Kind::kReward) hash += aligned.earnings().Of(state, choice);
  for (const Entry entry : kind == Difference::Kind::kMass ? graph.entries(choice) : Entries())
    hash += Mix(std::uint64_t{1} + entry.value);
  return hash;
}

// One changed command changes the same rates, whatever else its states can do.
std::uint64_t HashOfChangedRates(const AlignedModels& aligned, const DifferingPlace& place) {
  std::uint64_t hash = 0;
  for (const MatchedTargets& targets : MismatchAt(aligned, place).targets) {
    if (targets.first_rate != targets.second_rate)
      hash += Mix(HashOf(targets.first_rate, targets.second_rate));
  }
  return hash;
}

}  // namespace

std::vector<PlaceGroup> GroupsOf(const AlignedModels& aligned,
                                 std::span<const DifferingPlace> places, Context& context) {
  using Key = std::tuple<std::uint64_t, std::uint64_t, Mass, int>;
  HashMap<Key, std::size_t> positions;
  std::vector<PlaceGroup> groups;
  for (const DifferingPlace& place : places) {
    const Alignment::Finding& finding = *place.finding;
    const Pair pair = aligned.alignment().pairs[finding.pair];
    const auto key = [&]() -> Key {
      const int sort = 2 * static_cast<int>(finding.kind) + (place.in_first ? 1 : 0);
      if (IsOfDelays(aligned, finding)) return {HashOfChangedRates(aligned, place), 0, 0, sort};
      return {place.label != nullptr ? ByText()(*place.label)
                                     : HashOfStep(aligned, finding.kind, pair.s, finding.first),
              HashOfStep(aligned, finding.kind, pair.t, finding.second), finding.gap, sort};
    };
    const auto [position, is_new] = positions.try_emplace(key(), groups.size());
    if (is_new) groups.push_back({{&finding, place.gap, 0, 0, place.label, place.in_first}, {}});
    PlaceGroup& group = groups[position->second];
    group.sum.visits += place.visits;
    group.sum.effect += place.effect;
    group.members.push_back(&place);
    context.Poll(8);
  }
  return groups;
}

std::vector<std::pair<std::string, std::string>> SharedVariables(const AlignedModels& aligned,
                                                                 const PlaceGroup& group,
                                                                 Context& context) {
  std::vector<std::string> order;
  std::map<std::string, std::optional<std::string>> values;  // Nothing, once two have differed.
  for (const DifferingPlace* const place : group.members) {
    const Pair pair = aligned.alignment().pairs[place->finding->pair];
    for (const StateId id : {pair.t, pair.s}) {
      const std::optional<State> state = aligned.models().StateOf(id);
      if (!state) return {};
      const ModelData& model = DataOf(aligned.models().originals()[IndexOf(state->side)]);
      if (model.variables.empty()) continue;
      const std::string_view name = model.state_names[state->id];
      const std::vector<std::string> own = SplitAt(name.substr(1, name.size() - 2), ',');
      for (const std::size_t i : Ids(own.size())) {
        const auto [known, is_new] = values.emplace(model.variables[i], own[i]);
        if (is_new) order.push_back(model.variables[i]);
        if (known->second != own[i]) known->second.reset();
      }
      context.Poll(8 * own.size());
    }
  }
  std::vector<std::pair<std::string, std::string>> shared;
  for (const std::string& variable : order) {
    if (const std::optional<std::string>& value = values[variable]; value && !variable.empty())
      shared.emplace_back(variable, *value);
  }
  return shared;
}

}  // namespace epsim::internal
