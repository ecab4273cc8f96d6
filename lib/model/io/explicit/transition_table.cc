#include "model/io/explicit/transition_table.h"

#include <algorithm>
#include <functional>

#include "model/io/streams/plain_lines.h"

namespace epsim::internal {
namespace {

constexpr std::size_t kBytesPerMapEntry = 32;

std::uint32_t NumberOf(ChoiceKey key) { return static_cast<std::uint32_t>(key); }

}  // namespace

TransitionTable::TransitionTable(LineOrder order, Reading& reading)
    : order_(order),
      reading_(reading),
      draft_(reading.draft()),
      unnamed_(draft_.Action("")),
      memory_(reading.context()) {}

void TransitionTable::SetAction(ChoiceKey key, std::string_view name, const Input& from) {
  file_of_actions_ = from.name();
  memory_.Resize(memory_.bytes() + kBytesPerMapEntry);
  if (!actions_.emplace(key, GivenAction{draft_.Action(name), from.line()}).second) {
    Refuse("this choice has a line already; put all of its names on one");
  }
}

void TransitionTable::AddPlainLines(Input& input, std::size_t state_count) {
  LineReader reader = {*this, input, state_count, has_choices_};
  PlainLines(input, reader).Read();
}

TransitionTable::Tail TransitionTable::ReadTail(std::string_view text) {
  Fields fields(text);
  const std::string_view word = has_probabilities_ ? fields.Word() : "1";
  // Without an action, the number is the whole tail, which was not among the recent.
  const ValueId value =
      fields.empty() ? reading_.ReadProbability(word) : reading_.Probability(word);
  return {value, ReadAction(fields)};
}

ActionId TransitionTable::ReadAction(Fields fields) {
  if (fields.AtDigit() || fields.At('.') || fields.At('#') || fields.At('/')) {
    fields.RefuseInstead("an action or the end of the line");
  }
  const std::string_view name = fields.Word();
  fields.ExpectEnd();
  if (!has_choices_ && !name.empty()) reading_.DropActionNames();
  if (!has_choices_ || name.empty()) return unnamed_;
  return recent_actions_.Get(name, [this](auto word) { return draft_.Action(word); });
}

void TransitionTable::Hold(const Line& line) {
  if (held_.size() == held_.capacity()) {
    const std::size_t more = held_.size() / 2 + 64;
    memory_.Resize(memory_.bytes() + more * sizeof(Line));
    held_.reserve(held_.size() + more);
  }
  held_.push_back(line);
}

// Remembers the lines that the draft merges, since each may have a reward of its own.
ChoiceId TransitionTable::AddUntidyChoice() {
  const Entries row = draft_.open_entries();
  as_written_.assign(row.begin(), row.end());
  const ChoiceId choice = reading_.CloseChoice(SourceOf(open_.key), open_.action);
  if (draft_.graph().entries(choice).size() == as_written_.size()) return choice;
  std::ranges::stable_sort(as_written_, {}, &Entry::target);
  for (const Entry entry : as_written_) {
    if (std::ranges::equal_range(as_written_, entry.target, {}, &Entry::target).size() == 1)
      continue;
    memory_.Resize(memory_.bytes() + kBytesPerMapEntry);
    parallel_keys_.emplace_back(choice, entry.target);
    parallel_lines_.push_back(entry);
  }
  return choice;
}

Entries TransitionTable::ParallelLines(ChoiceId choice, StateId target) const {
  const auto keys = std::ranges::equal_range(parallel_keys_, std::pair(choice, target));
  return Entries(parallel_lines_)
      .subspan(static_cast<std::size_t>(keys.begin() - parallel_keys_.begin()), keys.size());
}

void TransitionTable::CloseChoice(ChoiceKey next) {
  if (open_.key == kNoKey) return;
  if (next < open_.key) throw MaybeUnsorted();
  if (!actions_.empty()) [[unlikely]] {
    if (const auto given = actions_.find(open_.key); given != actions_.end()) {
      open_.action = given->second.action;
      actions_.erase(given);
    }
  }
  try {
    const Entries row = draft_.open_entries();
    const bool ascends =
        std::ranges::adjacent_find(row, std::greater_equal(), &Entry::target) == row.end();
    const ChoiceId choice =
        ascends ? reading_.CloseChoice(SourceOf(open_.key), open_.action) : AddUntidyChoice();
    if (NumberOf(open_.key) != position_ && !by_position_) [[unlikely]] {
      memory_.Resize(memory_.bytes() + kBytesPerMapEntry);
      numbers_.emplace(choice, NumberOf(open_.key));
    }
  } catch (const Error& error) {
    // The mass that is missing may yet come, on a line out of order.
    if (error.kind() == ErrorKind::kBadInput && order_ == LineOrder::kAssumeSorted) {
      throw MaybeUnsorted();
    }
    RethrowAt(error, {.line = open_.number});
  }
  position_ = SourceOf(next) == SourceOf(open_.key) ? position_ + 1 : 0;
}

void TransitionTable::Close() {
  if (!std::ranges::is_sorted(held_, {}, &Line::key)) {
    std::ranges::sort(held_, {}, [](const Line& line) { return std::pair(line.key, line.number); });
  }
  for (const Line& line : held_) AddSorted(line);
  CloseChoice(kNoKey);
  memory_.Resize(memory_.bytes() - held_.capacity() * sizeof(Line));
  held_ = std::vector<Line>();
  // Adding a choice used up its given action, so any that is left has no choice.
  const auto stray = std::ranges::min_element(actions_, {}, [](auto& a) { return a.second.line; });
  if (stray != actions_.end()) {
    Locating(
        [&] {
          return Location{file_of_actions_, stray->second.line};
        },
        [&] { Find(stray->first); });
  }
}

void TransitionTable::RefuseSecondAction(const Line& line) const {
  throw Error(ErrorKind::kBadInput,
              Cat("this choice has another action on line ", open_.number,
                  "; give all of its lines the same one"),
              {.line = line.number});
}

ChoiceId TransitionTable::Find(ChoiceKey key) const {
  const std::span<const StateId> sources = draft_.sources();
  const auto of_state = std::ranges::equal_range(sources, SourceOf(key));
  const auto first = static_cast<ChoiceId>(of_state.begin() - sources.begin());
  const auto number_of = [&](std::uint32_t position) {
    const auto found = numbers_.find(first + position);
    return found == numbers_.end() ? position : found->second;
  };
  const IdRange positions = Ids(of_state.size());
  const auto found = std::ranges::lower_bound(positions, NumberOf(key), {}, number_of);
  if (found == positions.end() || number_of(*found) != NumberOf(key)) {
    Refuse("a reward or a label is given to choice ", NumberOf(key), " of state ", SourceOf(key),
           ", which does not exist; export the model and its companions together");
  }
  return first + *found;
}

}  // namespace epsim::internal
