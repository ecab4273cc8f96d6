#include "epsim/model.h"

#include <algorithm>
#include <charconv>

#include "base/number/fraction.h"
#include "base/out_of_memory.h"
#include "base/text.h"
#include "epsim/error.h"
#include "model/model_data.h"
#include "model/storm_valuations.h"

namespace epsim {
namespace internal {

void RequireState(StateId state, std::size_t count) {
  if (state < count) return;
  throw Error(ErrorKind::kInvalidArgument,
              count == kNone
                  ? Cat("the number of a state must be below ", count)
                  : Cat("there is no state ", state, "; the model has ", count, " states"));
}

Rational MassOf(const Distribution& distribution) {
  Rational mass;
  for (const Transition& transition : distribution) mass = mass + transition.probability;
  return mass;
}

std::uint64_t SamplesThatFit(const Choice& choice) {
  const auto is_count = [&](const Transition& step) {
    return FitsWords(step.probability) &&
           choice.samples % WordsOf(step.probability).denominator == 0;
  };
  return choice.samples != 0 && choice.samples <= kMostSamples && choice.exit_rate == 0 &&
                 std::ranges::all_of(choice.distribution, is_count) &&
                 MassOf(choice.distribution) == 1
             ? choice.samples
             : 0;
}

std::uint64_t CountOf(const Rational& probability, std::uint64_t samples) {
  const auto [numerator, denominator] = WordsOf(probability);
  return samples / denominator * static_cast<std::uint64_t>(numerator);
}

Distribution Normalized(Distribution distribution, std::size_t state_count) {
  std::ranges::sort(distribution, {}, &Transition::target);
  Distribution merged;
  for (const auto& [target, probability] : distribution) {
    RequireState(target, state_count);
    if (probability < Rational()) {
      throw Error(ErrorKind::kInvalidArgument,
                  Cat("the probability ", probability.ToString(), " is negative"));
    }
    if (probability == Rational()) continue;
    if (merged.empty() || merged.back().target != target) merged.push_back({target, {}});
    merged.back().probability = merged.back().probability + probability;
  }
  if (const Rational mass = MassOf(merged); mass > 1) {
    throw Error(ErrorKind::kInvalidArgument,
                Cat("the probabilities sum to ", mass.ToString(), ", which is more than 1"));
  }
  return merged;
}

}  // namespace internal

namespace {

std::vector<std::string> SortedSet(std::vector<std::string> names) {
  std::ranges::sort(names);
  names.erase(std::unique(names.begin(), names.end()), names.end());
  return names;
}

template <class ValueOf>
Rewards NonZeroRewards(const internal::ModelData& data, ValueOf value_of) {
  Rewards rewards;
  for (const internal::RewardStructure& structure : data.rewards) {
    if (const Rational value = value_of(structure); value != Rational()) {
      rewards.emplace(structure.name, value);
    }
  }
  return rewards;
}

[[noreturn]] void RefuseIndex(std::string_view item, std::size_t index, std::string_view owner,
                              std::size_t count) {
  throw internal::Guarded([&] {
    return Error(ErrorKind::kInvalidArgument,
                 internal::Cat("there is no ", item, " ", index, "; the ", owner, " has ", count));
  });
}

}  // namespace

ChoiceView::ChoiceView(const internal::ModelData& data, std::uint32_t choice)
    : data_(&data),
      choice_(choice),
      size_(static_cast<std::uint32_t>(data.graph.entries(choice).size())) {}

const std::string& ChoiceView::action() const {
  return data_->actions[data_->graph.action(choice_)];
}

Rewards ChoiceView::rewards() const {
  return internal::Guarded([&] {
    return NonZeroRewards(*data_, [this](const auto& r) { return r.OfChoice(choice_); });
  });
}

std::uint64_t ChoiceView::samples() const { return data_->SamplesOf(choice_); }

const Rational& ChoiceView::exit_rate() const { return data_->ExitRateOf(choice_); }

StateId ChoiceView::target(std::size_t index) const {
  if (index >= size_) RefuseIndex("transition", index, "choice", size_);
  return data_->graph.entries(choice_)[index].target;
}

const Rational& ChoiceView::probability(std::size_t index) const {
  if (index >= size_) RefuseIndex("transition", index, "choice", size_);
  return data_->values[data_->graph.entries(choice_)[index].value];
}

Model::Model()
    : data_(internal::Guarded([] { return std::make_shared<const internal::ModelData>(); })) {}

std::size_t Model::state_count() const { return data_->graph.state_count(); }
std::size_t Model::choice_count() const { return data_->graph.choice_count(); }
std::size_t Model::transition_count() const { return data_->graph.entry_count(); }
const std::vector<Distribution>& Model::initial_distributions() const { return data_->initial; }
bool Model::HasFullDistributions() const { return data_->full; }
const Rational& Model::rounding() const { return data_->rounding; }

bool Model::is_log() const { return data_->is_log; }

bool Model::HasSamples() const {
  return std::ranges::any_of(data_->samples, [](std::uint64_t samples) { return samples != 0; });
}

bool Model::HasDelays() const { return data_->has_delays(); }

bool Model::IsCtmc() const {
  return std::ranges::none_of(internal::Ids(choice_count()), [&](internal::ChoiceId choice) {
    return data_->graph.rate(choice) == internal::kNoDelay;
  });
}

Rational Model::MaxExitRate() const {
  return internal::Guarded([&] { return std::ranges::max(data_->rates); });
}

Model Model::AsLog() const {
  return internal::Guarded([&] {
    internal::ModelData data = *data_;
    data.is_log = true;
    return internal::ModelAccess::Wrap(std::move(data));
  });
}

std::string Model::StateName(StateId state) const {
  return internal::Guarded([&] {
    internal::RequireState(state, state_count());
    return data_->state_names.empty() ? std::to_string(state) : data_->state_names[state];
  });
}

std::optional<StateId> Model::FindState(std::string_view name) const {
  return internal::Guarded([&]() -> std::optional<StateId> {
    const std::vector<std::string>& names = data_->state_names;
    auto found = std::ranges::find(names, name);
    if (found == names.end()) {
      std::vector<std::string> variables = data_->variables;
      // A .pa file keeps no variables, so the text must show that it is a valuation.
      if (variables.empty() && name.find_first_of("&=") != std::string_view::npos)
        variables.resize(1 + static_cast<std::size_t>(std::ranges::count(name, '&')));
      if (const auto respelt = internal::NameOfStormValuation(name, variables)) {
        found = std::ranges::find(names, *respelt);
      }
    }
    if (found != names.end()) return static_cast<StateId>(found - names.begin());
    StateId number = 0;
    const auto [end, fault] = std::from_chars(name.data(), name.data() + name.size(), number);
    const bool is_number = fault == std::errc() && end == name.data() + name.size();
    return is_number && number < state_count() ? std::optional(number) : std::nullopt;
  });
}

std::vector<std::string> Model::VariableNames() const {
  return internal::Guarded([&] { return data_->variables; });
}

std::vector<Choice> Model::Choices(StateId state) const {
  return internal::Guarded([&] {
    internal::RequireState(state, state_count());
    std::vector<Choice> choices;
    for (const internal::ChoiceId c : data_->graph.choices(state)) {
      Choice& choice = choices.emplace_back();
      choice.action = data_->actions[data_->graph.action(c)];
      for (const auto [target, value] : data_->graph.entries(c)) {
        choice.distribution.push_back({target, data_->values[value]});
      }
      choice.rewards = NonZeroRewards(*data_, [c](const auto& r) { return r.OfChoice(c); });
      choice.samples = data_->SamplesOf(c);
      choice.exit_rate = data_->ExitRateOf(c);
    }
    return choices;
  });
}

std::size_t Model::ChoiceCount(StateId state) const {
  return internal::Guarded([&] {
    internal::RequireState(state, state_count());
    return data_->graph.choices(state).size();
  });
}

ChoiceView Model::ChoiceAt(StateId state, std::size_t index) const {
  const std::size_t count = ChoiceCount(state);
  if (index >= count) RefuseIndex("choice", index, "state", count);
  return {*data_, data_->graph.choices(state).front() + static_cast<std::uint32_t>(index)};
}

std::vector<std::string> Model::Labels(StateId state) const {
  return internal::Guarded([&] {
    internal::RequireState(state, state_count());
    std::vector<std::string> names;
    for (const std::uint32_t label : data_->label_sets[data_->graph.label(state)]) {
      names.push_back(data_->labels[label]);
    }
    return SortedSet(std::move(names));
  });
}

Rewards Model::StateRewards(StateId state) const {
  return internal::Guarded([&] {
    internal::RequireState(state, state_count());
    return NonZeroRewards(*data_, [state](const auto& r) { return r.OfState(state); });
  });
}

std::vector<std::string> Model::ActionNames() const {
  return internal::Guarded([&] { return SortedSet(data_->actions); });
}

std::vector<std::string> Model::LabelNames() const {
  return internal::Guarded([&] { return SortedSet(data_->labels); });
}

std::vector<std::string> Model::RewardNames() const {
  return internal::Guarded([&] {
    std::vector<std::string> names;
    names.reserve(data_->rewards.size());
    for (const internal::RewardStructure& structure : data_->rewards)
      names.push_back(structure.name);
    return SortedSet(std::move(names));
  });
}

std::vector<std::string> Model::Alphabet() const {
  return internal::Guarded([&] {
    std::vector<std::string> names = data_->declared_alphabet;
    for (const std::string& action : data_->actions)
      names.emplace_back(internal::ChannelOf(action));
    std::erase(names, "");
    return SortedSet(std::move(names));
  });
}

}  // namespace epsim
