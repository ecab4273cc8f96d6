// The flat layout of every automaton: states -> choices -> entries.
#ifndef EPSIM_MODEL_GRAPH_H_
#define EPSIM_MODEL_GRAPH_H_

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <ranges>
#include <span>
#include <vector>

#include "base/context.h"
#include "base/ids.h"
#include "base/interner.h"
#include "base/large.h"
#include "base/number/mass_table.h"
#include "epsim/model.h"

namespace epsim::internal {

using ChoiceId = std::uint32_t;
using ActionId = std::uint32_t;
using LabelSetId = std::uint32_t;

// Of states, of choices and of transitions in one model. Two models and their
// roots then still fit 32-bit numbers.
inline constexpr std::size_t kLargestCount = (std::size_t{1} << 31) - 4;

// In a problem: the label of a state that is related to every state. See Frontier.
inline constexpr LabelSetId kAnyLabel = kNone;

// One target of a choice. What `value` indexes is up to the graph's owner.
struct Entry {
  StateId target;
  ValueId value;

  friend auto operator<=>(const Entry&, const Entry&) = default;
};

using Entries = std::span<const Entry>;

// All that a choice has beside its entries. The entries of a delay are its jumps' probabilities.
struct Heading {
  ActionId action;
  RateId rate = kNoDelay;  // What it indexes is up to the graph's owner.

  friend auto operator<=>(const Heading&, const Heading&) = default;
  std::uint64_t Key() const { return std::uint64_t{rate} << 32U | action; }
};

// Choices are only ever appended, and a state points at a run of them. So an
// edit lies over the old arrays: it appends a new run and repoints the state,
// and every other number keeps its meaning.
class Graph {
 public:
  StateId state_count() const { return static_cast<StateId>(rows_.size()); }
  // These two include what edits have left behind.
  ChoiceId choice_count() const { return static_cast<ChoiceId>(heads_.size() - 1); }
  std::size_t entry_count() const { return entries_.size(); }
  std::size_t Size() const { return rows_.size() + heads_.size() + entries_.size(); }
  std::size_t Bytes() const { return BytesOf(rows_, heads_, entries_, rates_); }

  IdRange states() const { return Ids(rows_.size()); }
  IdRange choices(StateId state) const { return IdsBetween(rows_[state].first, rows_[state].last); }
  LabelSetId label(StateId state) const { return rows_[state].label; }
  bool IsWildcard(StateId state) const { return label(state) == kAnyLabel; }
  bool HasWildcard() const { return std::ranges::count(rows_, kAnyLabel, &Row::label) > 0; }
  bool LabelsClash(StateId s, StateId t) const {
    return label(s) != label(t) && !IsWildcard(s) && !IsWildcard(t);
  }
  ActionId action(ChoiceId choice) const { return heads_[choice + 1].action; }
  RateId rate(ChoiceId choice) const { return choice < rates_.size() ? rates_[choice] : kNoDelay; }
  Heading heading(ChoiceId choice) const { return {action(choice), rate(choice)}; }
  Entries entries(ChoiceId choice) const {
    return {entries_.data() + heads_[choice].end, entries_.data() + heads_[choice + 1].end};
  }

  // Those of all the state's choices, which lie together.
  Entries entries_of_state(StateId state) const {
    const Row& row = rows_[state];
    return {entries_.data() + heads_[row.first].end, entries_.data() + heads_[row.last].end};
  }
  std::size_t Width(StateId state) const {
    return choices(state).size() + entries_of_state(state).size();
  }

  // Each reads what the one before has fetched.
  void PrefetchState(StateId state) const { __builtin_prefetch(&rows_[state]); }
  void PrefetchChoices(StateId state) const { __builtin_prefetch(&heads_[rows_[state].first]); }
  void PrefetchEntries(StateId state) const {
    __builtin_prefetch(entries_.data() + heads_[rows_[state].first].end);
  }

  void Reserve(std::size_t states, std::size_t choices, std::size_t entries) {
    ReserveLarge(rows_, states);
    ReserveLarge(heads_, choices + 1);
    ReserveLarge(entries_, entries);
  }

  // A choice is made of the entries added since the last one was closed.
  void AddEntry(Entry entry) { entries_.push_back(entry); }
  std::span<Entry> open_entries() {
    return {entries_.data() + heads_.back().end, entries_.data() + entries_.size()};
  }
  void KeepOpenEntries(std::size_t count) { entries_.resize(heads_.back().end + count); }
  ChoiceId CloseChoice(Heading heading) {
    if (heading.rate != kNoDelay) {
      rates_.resize(choice_count());
      rates_.push_back(heading.rate);
    }
    heads_.push_back({heading.action, static_cast<std::uint32_t>(entries_.size())});
    return choice_count() - 1;
  }
  // Drops the later choices, which no state may own yet, and the open entries.
  void KeepChoices(std::size_t count) {
    heads_.resize(count + 1);
    rates_.resize(std::min(rates_.size(), count));
    KeepOpenEntries(0);
  }
  ChoiceId AddChoice(Heading heading, Entries entries) {
    for (const Entry entry : entries) AddEntry(entry);
    return CloseChoice(heading);
  }

  // The state owns the choices from `first` up to, not including, `last`.
  StateId AddState(LabelSetId label, ChoiceId first, ChoiceId last) {
    rows_.push_back({first, last, label});
    return state_count() - 1;
  }
  void SetChoices(StateId state, ChoiceId first, ChoiceId last) {
    rows_[state].first = first;
    rows_[state].last = last;
  }
  void SetLabel(StateId state, LabelSetId label) { rows_[state].label = label; }

  // Adds all of `other`, with its states and choices numbered after those here. label_of takes a
  // state of `other`. There must be no open entries, and no delays in `other`.
  template <class LabelOf, class NewAction, class NewValue>
  void Append(const Graph& other, LabelOf label_of, NewAction new_action, NewValue new_value) {
    const StateId states = state_count();
    const ChoiceId choices = choice_count();
    const auto entries = static_cast<std::uint32_t>(entry_count());
    for (StateId state = 0; Row & row : AppendTo(rows_, std::span(other.rows_)))
      row = {choices + row.first, choices + row.last, label_of(state++)};
    for (Head& head : AppendTo(heads_, std::span(other.heads_).subspan(1)))
      head = {new_action(head.action), entries + head.end};
    for (Entry& entry : AppendTo(entries_, std::span(other.entries_)))
      entry = {states + entry.target, new_value(entry.value)};
  }

  template <class NewAction, class NewValue>
  void Renumber(NewAction new_action, NewValue new_value) {
    for (Head& head : std::span(heads_).subspan(1)) head.action = new_action(head.action);
    for (Entry& entry : entries_) entry.value = new_value(entry.value);
  }
  template <class NewRate>
  void RenumberRates(NewRate new_rate) {
    for (RateId& rate : rates_) rate = new_rate(rate);
  }

 private:
  struct Row {
    ChoiceId first;
    ChoiceId last;
    LabelSetId label;
  };
  struct Head {
    ActionId action;
    std::uint32_t end;  // Of its entries; they begin at the end of the head before.
  };

  template <class Item>
  static std::span<Item> AppendTo(std::vector<Item>& items, std::span<const Item> more) {
    if (items.size() + more.size() <= items.capacity())
      MapAhead(items.data() + items.size(), more.size_bytes());
    items.insert(items.end(), more.begin(), more.end());
    return std::span(items).last(more.size());
  }

  std::vector<Row> rows_;
  std::vector<Head> heads_ = {{0, 0}};  // Choice c is heads_[c + 1].
  std::vector<Entry> entries_;
  std::vector<RateId> rates_;  // By choice, up to the last delay.
};

}  // namespace epsim::internal

#endif  // EPSIM_MODEL_GRAPH_H_
