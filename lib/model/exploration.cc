#include "model/exploration.h"

#include <exception>

#include "absl/cleanup/cleanup.h"
#include "base/require.h"
#include "model/delays.h"

namespace epsim::internal {
namespace {

constexpr std::size_t kBytesPerMetState = 24;
constexpr std::size_t kBytesPerTrait = 256;

Rational RewardIn(const Rewards& rewards, const std::string& structure) {
  const auto found = rewards.find(structure);
  return found == rewards.end() ? 0 : found->second;
}

// Calls ask(), and says of its exception what task() it was for.
template <class Ask, class Task>
void Blaming(Ask ask, Task task) {
  try {
    ask();
  } catch (const std::bad_alloc&) {
    throw;
  } catch (const std::exception& fault) {
    const auto* const error = dynamic_cast<const Error*>(&fault);
    if (error != nullptr && error->kind() == ErrorKind::kOutOfMemory) throw;
    std::throw_with_nested(
        Error(ErrorKind::kBadInput, Cat("cannot ", task(), ": ", Printable(fault.what()))));
  }
}

}  // namespace

template <class... Parts>
std::uint32_t Exploration::Traits<Parts...>::Intern(const Parts&... parts) {
  const auto found = indices_.find(std::tie(parts...));
  if (found != indices_.end()) return found->second;
  const auto index = static_cast<std::uint32_t>(traits_.size());
  traits_.push_back(nullptr);
  traits_.back() = &indices_.emplace(std::tuple(parts...), index).first->first;
  return index;
}

Exploration::Exploration(const std::vector<Distribution>& initial, OnDemand::Explore explore,
                         OnDemandOptions options)
    : explore_(std::move(explore)),
      options_(std::move(options)),
      unlimited_({.memory = SIZE_MAX}),
      probabilities_(NumberRule::kLiteral, RowRule::kAsWritten, unlimited_) {
  RequireArgument(explore_ != nullptr, "a model on demand needs a function that explores a state");
  for (const auto& [name, range] : options_.reward_ranges) {
    RequireArgument(range.first <= range.second,
                    Cat("the range of the reward ", Mention(name), " must begin with its least"));
  }
  for (const Distribution& distribution : initial)
    initial_.push_back(Normalized(distribution, kNone));
}

const std::string& Exploration::NameOf(StateId id) {
  if (names_.size() <= id) names_.resize(met_count());
  if (!names_[id].empty()) return names_[id];
  std::string name;
  Blaming([&] { name = options_.name(NumberOf(id)); },
          [&] { return Cat("name state ", NumberOf(id)); });
  return names_[id] = std::move(name);
}

std::size_t Exploration::Bytes() const {
  return 2 * (graph_.Bytes() + BytesOf(names_)) + met_count() * kBytesPerMetState +
         (state_traits_.size() + choice_traits_.size()) * kBytesPerTrait + unlimited_.peak_memory();
}

bool Exploration::Explore(StateId id) {
  if (id < graph_.state_count() && graph_.label(id) != kNone) return false;
  RequireArgument(!is_asking_, "a model on demand cannot be explored from its own function");
  is_asking_ = true;
  const absl::Cleanup end = [&] { is_asking_ = false; };
  Blaming([&] { Keep(id, explore_(NumberOf(id))); },
          [&] { return Cat("explore state ", MentionOf(id)); });
  ++explored_count_;
  return true;
}

// A name that fails must not hide the fault that is being reported.
std::string Exploration::MentionOf(StateId id) {
  try {
    return options_.name ? Mention(NameOf(id)) : Cat(NumberOf(id));
  } catch (const Error&) {
    return Cat(NumberOf(id));
  }
}

void Exploration::Keep(StateId id, StateDescription description) {
  std::vector<Choice>& choices = description.choices;
  std::ranges::for_each(choices, RequireSoundDelay);
  if (choices.size() > 1 && std::ranges::any_of(choices, IsDelay)) SettleDelays(choices);
  RequireRewardsInRange(description);
  const ChoiceId first = graph_.choice_count();
  absl::Cleanup take_back = [&] { graph_.KeepChoices(first); };
  for (Choice& choice : choices) {
    for (const auto& [target, probability] : choice.distribution) {
      RequireState(target, kNone);
      if (probability != 0) graph_.AddEntry({IdOf(target), probabilities_.Exact(probability)});
    }
    graph_.KeepOpenEntries(probabilities_.TidyRow(graph_.open_entries()));
    DropZeros(choice.rewards);
    graph_.CloseChoice({choice_traits_.Intern(choice.action, choice.rewards, SamplesThatFit(choice),
                                              choice.exit_rate)});
  }
  if (std::max<std::size_t>(graph_.entry_count(), graph_.choice_count()) > kLargestCount)
    throw Error(ErrorKind::kTooLarge, "the model has more than 2^31 choices or transitions");
  DropZeros(description.rewards);
  const std::uint32_t traits = state_traits_.Intern(description.labels, description.rewards);
  while (graph_.state_count() <= id) graph_.AddState(kNone, 0, 0);
  std::move(take_back).Cancel();
  graph_.SetChoices(id, first, graph_.choice_count());
  graph_.SetLabel(id, traits);
}

void Exploration::RequireRewardsInRange(const StateDescription& description) const {
  for (const auto& [name, range] : options_.reward_ranges) {
    for (const Choice& choice : description.choices) {
      const Rational reward = RewardIn(description.rewards, name) + RewardIn(choice.rewards, name);
      if (reward >= range.first && reward <= range.second) continue;
      throw Error(ErrorKind::kBadInput,
                  Cat("a step earns ", reward.ToString(), " of the reward ", Mention(name),
                      ", whose range was given as ", range.first.ToString(), " to ",
                      range.second.ToString()));
    }
  }
}

StateDescription Exploration::ContentOf(StateId id) const {
  const auto& [labels, rewards] = state_traits_[graph_.label(id)];
  StateDescription content = {.labels = labels, .rewards = rewards};
  for (const ChoiceId c : graph_.choices(id)) {
    const auto& [action, earned, samples, exit_rate] = choice_traits_[graph_.action(c)];
    Distribution distribution;
    for (const auto [target, value] : graph_.entries(c))
      distribution.push_back({NumberOf(target), probability(value)});
    std::ranges::sort(distribution, {}, &Transition::target);
    content.choices.push_back({action, std::move(distribution), earned, samples, exit_rate});
  }
  return content;
}

void Exploration::Prefetch(std::span<const StateId> ids) const {
  if (ids.size() <= 6 || std::max({ids[2], ids[4], ids[6]}) >= graph_.state_count()) return;
  graph_.PrefetchState(ids[6]);
  graph_.PrefetchChoices(ids[4]);
  graph_.PrefetchEntries(ids[2]);
}

void Exploration::CopyState(StateId id, std::span<const StateId> places,
                            std::vector<ValueId>& values, Draft& draft) const {
  const StateId state = places[id];
  const auto& [labels, rewards] = state_traits_[graph_.label(id)];
  for (const std::string& label : labels) draft.AddLabel(state, draft.Label(label));
  for (const auto& [name, value] : rewards) draft.SetStateReward(state, name, value);
  for (const ChoiceId c : graph_.choices(id)) {
    for (const auto [target, value] : graph_.entries(c)) {
      if (values.size() <= value) values.resize(2 * std::size_t{value} + 1, kNone);
      if (values[value] == kNone) values[value] = draft.probabilities().Exact(probability(value));
      draft.AddEntry(places[target], values[value]);
    }
    const auto& [action, earned, samples, exit_rate] = choice_traits_[graph_.action(c)];
    const ChoiceId copy = exit_rate != 0 ? draft.CloseDelay(state, exit_rate)
                                         : draft.CloseChoice(state, draft.Action(action));
    for (const auto& [name, value] : earned)
      draft.SetChoiceReward(copy, draft.RewardId(name), value);
    draft.SetSamples(copy, samples);
  }
}

}  // namespace epsim::internal
