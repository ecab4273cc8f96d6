#include "model/draft.h"

#include <algorithm>
#include <numeric>

#include "base/number/fraction.h"
#include "base/renumbering.h"
#include "model/delays.h"

namespace epsim::internal {
namespace {

constexpr std::size_t kChoicesPerAccounting = 1024;
constexpr std::size_t kBytesPerChoice = 12;
constexpr std::size_t kBytesPerLink = 32;
constexpr std::size_t kBytesPerName = 96;
constexpr std::size_t kDraftBytesPerState = 20;

void RequireCount(std::size_t count, std::string_view what) {
  if (count > kLargestCount) {
    throw Error(ErrorKind::kTooLarge,
                Cat(count, " ", what, " are past the limit of ", kLargestCount));
  }
}

bool NamesAreValuations(const ModelData& data) {
  const auto is_valuation = [&](const std::string& name) {
    return name.starts_with('(') && name.ends_with(')') &&
           std::ranges::count(name, ',') + 1 == std::ssize(data.variables);
  };
  return !data.state_names.empty() && std::ranges::all_of(data.state_names, is_valuation);
}

}  // namespace

void Draft::Reserve(std::size_t choices, std::size_t entries) {
  // Room is only an economy, and the count may be false: within a tight budget, do without.
  if (!context_.CanSpare(choices * kBytesPerChoice + entries * sizeof(Entry))) return;
  data_.graph.Reserve(0, choices, entries);
  sources_.reserve(choices);
  probabilities_.Expect(entries + choices);  // Mending a row adds a value.
}

void Draft::Account() {
  RequireCount(sources_.size(), "choices");
  RequireCount(data_.graph.entry_count(), "transitions");
  memory_.Resize(data_.graph.Bytes() + BytesOf(sources_, link_of_state_, data_.samples) +
                 other_bytes_);
}

void Draft::Charge(std::size_t bytes) {
  memory_.Resize(memory_.bytes() + bytes);
  other_bytes_ += bytes;
}

void Draft::Hold(const Rational& value) { Charge(HeapBytes(value)); }

std::uint32_t Draft::Intern(Interner<std::string>& names, std::string_view name) {
  if (const std::optional<std::uint32_t> known = names.Find(name)) return *known;
  Charge(kBytesPerName + 2 * name.size());
  return names.Intern(name);
}

void Draft::SetAt(std::vector<Rational>& values, std::size_t index, const Rational& value) {
  if (values.size() <= index) {
    if (value == Rational()) return;
    Charge((index + 1 - values.size()) * sizeof(Rational));
    values.resize(index + 1);
  }
  values[index] = value;
}

std::uint32_t Draft::RewardId(std::string_view name) {
  const std::uint32_t id = Intern(reward_names_, name);
  if (id == data_.rewards.size()) data_.rewards.push_back({std::string(name)});
  return id;
}

ChoiceId Draft::CloseChoice(StateId source, ActionId action) {
  return Close(source, probabilities_.TidyRow(data_.graph.open_entries()), {action});
}

Heading Draft::HeadingOfDelay(const Rational& exit_rate) {
  if (!rates_.Find(exit_rate)) Charge(MassTable::kBytesPerValue + HeapBytes(exit_rate));
  return {Action(""), rates_.Intern(exit_rate) + 1};
}

ChoiceId Draft::CloseDelay(StateId source, const Rational& exit_rate) {
  if (exit_rate < 0) RefuseNegativeRate(exit_rate);
  if (exit_rate == 0) return Close(source, 0, HeadingOfDelay(0));
  const bool was_full = probabilities_.all_full();
  probabilities_.set_all_full(true);
  const std::size_t length = probabilities_.TidyRow(data_.graph.open_entries());
  if (!probabilities_.all_full())
    throw Error(ErrorKind::kBadInput, "the probabilities of a delay's jumps must sum to 1");
  probabilities_.set_all_full(was_full);
  return Close(source, length, HeadingOfDelay(exit_rate));
}

ChoiceId Draft::CloseRates(StateId source) {
  const auto [length, exit_rate] = probabilities_.TidyRates(data_.graph.open_entries());
  return Close(source, length, HeadingOfDelay(exit_rate));
}

inline ChoiceId Draft::Close(StateId source, std::size_t length, Heading heading) {
  data_.graph.KeepOpenEntries(length);
  sources_.push_back(source);
  const ChoiceId choice = data_.graph.CloseChoice(heading);
  if (length > kChoicesPerAccounting || choice % kChoicesPerAccounting == 0) Account();
  context_.Poll(1 + length);
  return choice;
}

void Draft::CloseInitial() {
  const std::span<Entry> row = data_.graph.open_entries();
  Distribution distribution;
  for (const auto [target, value] : row.first(probabilities_.TidyRow(row))) {
    distribution.push_back({target, probabilities_[value]});
  }
  data_.graph.KeepOpenEntries(0);
  Charge(sizeof(Distribution) + BytesOf(distribution));
  data_.initial.push_back(std::move(distribution));
}

ChoiceId Draft::AddChoice(StateId source, const Choice& choice) {
  RequireSoundDelay(choice);
  for (const auto& [target, probability] : choice.distribution) {
    AddEntry(target, probabilities_.Exact(probability));
  }
  const ChoiceId id = IsDelay(choice) ? CloseDelay(source, choice.exit_rate)
                                      : CloseChoice(source, Action(choice.action));
  for (const auto& [name, value] : choice.rewards) SetAt(Reward(name).of_choice, id, value);
  SetSamples(id, SamplesThatFit(choice));
  return id;
}

void Draft::SetSamples(ChoiceId choice, std::uint64_t samples) {
  if (samples == 0) return;
  if (data_.samples.size() <= choice) data_.samples.resize(std::size_t{choice} + 1);
  data_.samples[choice] = samples;
}

void Draft::AddLabel(StateId state, std::uint32_t label) {
  if (link_of_state_.size() <= state) link_of_state_.resize(std::size_t{state} + 1);
  const std::uint32_t known = links_.size();
  link_of_state_[state] = links_.Intern({link_of_state_[state], label}) + 1;
  if (links_.size() > known) Charge(kBytesPerLink);
}

void Draft::SetStateReward(StateId state, std::string_view structure, const Rational& value) {
  SetAt(Reward(structure).of_state, state, value);
}

void Draft::SetStateReward(StateId state, std::uint32_t structure, const Rational& value) {
  SetAt(data_.rewards[structure].of_state, state, value);
}

void Draft::SetChoiceReward(ChoiceId choice, std::uint32_t structure, const Rational& value) {
  SetAt(data_.rewards[structure].of_choice, choice, value);
}

void Draft::ForgetActions() {
  data_.graph.Renumber([unnamed = Action("")](ActionId) { return unnamed; }, std::identity());
}

void Draft::AddInitial(Distribution normalized) {
  const bool is_full = MassOf(normalized) == 1;
  data_.initial.push_back(std::move(normalized));
  data_.full &= is_full;
}

// Values and actions may stay, as Finish drops those that are not in use.
void Draft::RollBack(const Mark& mark) {
  sources_.resize(mark.choices);
  data_.graph.KeepChoices(mark.choices);
  data_.samples.resize(std::min(data_.samples.size(), mark.choices));
  labels_.Truncate(mark.labels);
  reward_names_.Truncate(mark.rewards);
  data_.rewards.resize(mark.rewards);
  for (RewardStructure& reward : data_.rewards) {
    reward.of_choice.resize(std::min(reward.of_choice.size(), mark.choices));
  }
  probabilities_.set_all_full(mark.all_full);
}

void Draft::LoopDeadlocks(std::size_t state_count, bool is_timed) {
  RequireCount(state_count, "states");
  std::vector<bool> has_choice(state_count);
  for (const ChoiceId c : Ids(sources_.size())) {
    if (graph().rate(c) == kNoDelay || !graph().entries(c).empty()) has_choice[sources_[c]] = true;
  }
  for (const StateId state : Ids(state_count)) {
    if (has_choice[state]) continue;
    AddEntry(state, probabilities_.Read("1"));
    is_timed ? CloseRates(state) : CloseChoice(state, Action(""));
    AddLabel(state, Label(kDeadlockLabel));
  }
}

void Draft::UnloopDeadlocks() {
  const std::optional<std::uint32_t> deadlock = labels_.Find(kDeadlockLabel);
  std::vector<bool> is_deadlock = {false};  // By link.
  for (const auto& [before, label] : links_.items()) {
    is_deadlock.push_back(is_deadlock[before] || label == deadlock);
  }
  for (const ChoiceId c : Ids(sources_.size())) {
    const StateId source = sources_[c];
    const Entries row = data_.graph.entries(c);
    if (source < link_of_state_.size() && is_deadlock[link_of_state_[source]] && row.size() == 1 &&
        row[0].target == source) {
      sources_[c] = kNone;
    }
  }
}

Choice Draft::DelayAt(ChoiceId choice) const {
  Choice delay = {.exit_rate = ExitRateOf(choice)};
  for (const auto [target, value] : graph().entries(choice))
    delay.distribution.push_back({target, probabilities_[value]});
  for (const RewardStructure& reward : data_.rewards)
    delay.rewards[reward.name] = reward.OfChoice(choice);
  return delay;
}

// As SettleDelays does for values. A state's new delay is added at the end, and so sorts last.
void Draft::SettleDelays(std::size_t state_count) {
  const std::optional<ActionId> unnamed = actions_.Find("");
  std::vector<std::uint8_t> is_urgent(state_count);
  std::vector<ChoiceId> last(state_count);
  std::vector<std::pair<StateId, ChoiceId>> delays;
  for (const ChoiceId c : Ids(sources_.size())) {
    const bool is_delay = graph().rate(c) != kNoDelay;
    if (is_delay && graph().entries(c).empty()) sources_[c] = kNone;
    if (sources_[c] == kNone) continue;
    last[sources_[c]] = c;
    if (is_delay) delays.emplace_back(sources_[c], c);
    if (!is_delay && graph().action(c) == unnamed) is_urgent[sources_[c]] = 1;
  }
  if (!std::ranges::is_sorted(delays)) std::ranges::sort(delays);
  std::vector<Choice> rivals;
  for (auto first = delays.begin(), end = first; first != delays.end(); first = end) {
    const StateId state = first->first;
    while (end != delays.end() && end->first == state) ++end;
    if (is_urgent[state] == 0) {
      if (first->second == last[state]) continue;
      rivals.clear();
      for (const auto& delay : std::span(first, end)) rivals.push_back(DelayAt(delay.second));
      const Mark before = mark();
      try {
        AddChoice(state, Race(rivals));
      } catch (...) {
        RollBack(before);
        throw;
      }
    }
    for (const auto& delay : std::span(first, end)) sources_[delay.second] = kNone;
  }
}

// A stable counting sort by source; first[s] is where the choices of s begin.
void Draft::SortChoices(const std::vector<ChoiceId>& first) {
  const Reservation for_copy(context_, data_.graph.Bytes());
  std::vector<ChoiceId> next = first;
  std::vector<ChoiceId> order(first.back());
  for (const ChoiceId c : Ids(sources_.size())) {
    if (sources_[c] != kNone) order[next[sources_[c]]++] = c;
  }
  next = std::vector<ChoiceId>();
  Graph sorted;
  sorted.Reserve(0, order.size(), data_.graph.entry_count());
  for (const ChoiceId c : order) sorted.AddChoice(data_.graph.heading(c), data_.graph.entries(c));
  std::vector<std::vector<Rational>> rewards;
  for (const RewardStructure& reward : data_.rewards) {
    auto& values = rewards.emplace_back(reward.of_choice.empty() ? 0 : order.size());
    for (const ChoiceId c : Ids(values.size())) values[c] = reward.OfChoice(order[c]);
  }
  std::vector<std::uint64_t> samples(data_.samples.empty() ? 0 : order.size());
  for (const ChoiceId c : Ids(samples.size())) samples[c] = data_.SamplesOf(order[c]);

  data_.samples = std::move(samples);
  data_.graph = std::move(sorted);
  for (const auto i : Ids(rewards.size())) data_.rewards[i].of_choice = std::move(rewards[i]);
  for (ChoiceId& c : order) c = sources_[c];
  sources_ = std::move(order);
}

std::vector<std::uint32_t> Draft::SetOfLink(LabelSetId link) const {
  std::vector<std::uint32_t> set;
  for (; link != 0; link = links_[link - 1].first) set.push_back(links_[link - 1].second);
  std::ranges::sort(set);
  set.erase(std::unique(set.begin(), set.end()), set.end());
  return set;
}

Model Draft::Finish(std::size_t state_count) && {
  RequireCount(state_count, "states");
  Account();
  const Reservation for_states(context_, state_count * kDraftBytesPerState);
  Graph& graph = data_.graph;
  graph.KeepOpenEntries(0);
  if (has_delays()) SettleDelays(state_count);

  std::vector<ChoiceId> first(state_count + 1);
  for (const StateId source : sources_) {
    if (source != kNone) ++first[source + 1];
  }
  std::partial_sum(first.begin(), first.end(), first.begin());
  if (first.back() != sources_.size() || !std::ranges::is_sorted(sources_)) SortChoices(first);

  // Each allocates only when it first sees an id.
  Renumbering<std::string> actions(actions_.size());
  const auto new_action = [&](ActionId action) {
    return actions(action, [&](ActionId old) { return actions_[old]; });
  };
  Renumbering<std::vector<std::uint32_t>> sets(std::size_t{links_.size()} + 1);
  const auto new_set = [&](LabelSetId link) {
    return sets(link, [&](LabelSetId old) { return SetOfLink(old); });
  };
  Renumbering<Rational> rates(std::size_t{rates_.size()} + 1);
  const auto new_rate = [&](RateId rate) {
    return rates(rate, [&](RateId old) { return old == kNoDelay ? 0 : rates_[old - 1]; });
  };
  for (const ChoiceId c : Ids(graph.choice_count())) new_action(graph.action(c));
  new_rate(kNoDelay);
  for (const ChoiceId c : Ids(has_delays() ? graph.choice_count() : 0)) new_rate(graph.rate(c));
  new_set(0);
  for (const LabelSetId link : link_of_state_) new_set(link);
  graph.Reserve(state_count, 0, 0);
  Rational rounding = data_.rounding + probabilities_.Rounding();
  Model model;
  ModelData& finished = ModelAccess::Renew(model);
  data_.values = std::move(probabilities_).TakeFor(graph);

  // The draft is being used up, so from here on nothing may allocate.
  sources_ = std::vector<StateId>();
  graph.Renumber(new_action, std::identity());
  graph.RenumberRates(new_rate);
  for (const StateId s : Ids(state_count)) {
    const LabelSetId link = s < link_of_state_.size() ? link_of_state_[s] : 0;
    graph.AddState(new_set(link), first[s], first[s + 1]);
  }
  if (!NamesAreValuations(data_)) data_.variables.clear();
  std::vector<std::string>& alphabet = data_.declared_alphabet;
  std::ranges::sort(alphabet);
  alphabet.erase(std::unique(alphabet.begin(), alphabet.end()), alphabet.end());
  data_.actions = std::move(actions).Take();
  data_.rates = std::move(rates).Take();
  data_.labels = std::move(labels_).Take();
  data_.label_sets = std::move(sets).Take();
  data_.full &= probabilities_.all_full();
  data_.rounding = std::move(rounding);
  finished = std::move(data_);
  return model;
}

}  // namespace epsim::internal
