// Groups the lines of a .tra file, one for each transition, into choices.
#ifndef EPSIM_MODEL_IO_EXPLICIT_TRANSITION_TABLE_H_
#define EPSIM_MODEL_IO_EXPLICIT_TRANSITION_TABLE_H_

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <string_view>
#include <utility>
#include <vector>

#include "model/io/readers.h"

namespace epsim::internal {

// A choice as files name it: its state, then its number there.
using ChoiceKey = std::uint64_t;

inline ChoiceKey KeyOf(StateId source, std::uint32_t number) {
  return std::uint64_t{source} << 32 | number;
}

inline StateId SourceOf(ChoiceKey key) { return static_cast<StateId>(key >> 32); }

class TransitionTable {
 public:
  struct Line {
    ChoiceKey key;
    Entry entry;
    ActionId action;
    std::size_t number;  // In the file.
  };

  TransitionTable(LineOrder order, Reading& reading);

  // Whether lines name a state's choice, as they do except in a Markov chain.
  bool has_choices() const { return has_choices_; }
  void set_has_choices(bool has_choices) { has_choices_ = has_choices; }
  // Says that the numbers in the keys only order the choices of a state.
  void NumberByPosition() { by_position_ = true; }
  // Says that lines have no probability, as each is 1.
  void OmitProbabilities() { has_probabilities_ = false; }
  // Overrides the action of a choice that is yet to be added, as the line last read says.
  void SetAction(ChoiceKey key, std::string_view name, const Input& from);

  // Reads "source [choice]".
  ChoiceKey ReadKey(Fields& fields, std::size_t state_count) const {
    return ReadKey(fields, state_count, has_choices_);
  }

  // Reads the optional action that ends a line. In a chain it is that of one
  // transition, and so of no choice.
  ActionId ReadAction(Fields fields);

  // Adds the lines "source [choice] target probability [action]" that follow, as far as threads
  // help with that.
  void AddPlainLines(Input& input, std::size_t state_count);
  // Adds one such, the line last read.
  void AddLine(const Input& input, Fields fields, std::size_t state_count) {
    LineReader reader = {*this, input, state_count, has_choices_};
    reader.Scan(fields, reader);
  }
  // One more than the largest state of those lines.
  std::size_t states_seen() const { return states_seen_; }
  void Add(const Line& line) {
    ++line_count_;
    if (order_ == LineOrder::kAssumeSorted) return AddSorted(line);
    Hold(line);
  }
  // Ends the adding. Throws Error for a choice whose lines do not fit together.
  void Close();

  std::size_t line_count() const { return line_count_; }

  // After Close. Throws Error if there is no such choice.
  ChoiceId Find(ChoiceKey key) const;
  // After Close. The lines of `choice` that lead to `target`, in the file's
  // order, if there are several. The model has one entry for them all.
  Entries ParallelLines(ChoiceId choice, StateId target) const;

 private:
  struct GivenAction {
    ActionId action;
    std::size_t line;
  };
  // What follows the target.
  struct Tail {
    ValueId value;
    ActionId action;
  };

  // For PlainLines. It has copies of what helpers need, away from what the caller writes.
  struct alignas(64) LineReader {
    struct Item {
      ChoiceKey key;
      StateId target;
      std::string_view tail;
    };

    static bool IsPlain(std::string_view line) { return IsDigit(line[0]); }
    template <class Taker>
    [[gnu::flatten]] void Scan(Fields fields, Taker& taker) const {
      const ChoiceKey key = ReadKey(fields, state_count, has_choices);
      const StateId target = ReadState(fields, state_count);
      taker.Take(Item{key, target, fields.rest()});
    }
    [[gnu::flatten]] void Take(const Item& item) const {
      const Tail tail =
          table.recent_tails_.Get(item.tail, [this](auto text) { return table.ReadTail(text); });
      table.Add({item.key, {item.target, tail.value}, tail.action, input.line()});
      table.states_seen_ = std::max({table.states_seen_, SourceOf(item.key) + 1, item.target + 1});
    }

    TransitionTable& table;
    const Input& input;
    std::size_t state_count;
    bool has_choices;
  };

  [[gnu::always_inline]] static ChoiceKey ReadKey(Fields& fields, std::size_t state_count,
                                                  bool has_choices) {
    const StateId source = ReadState(fields, state_count);
    return KeyOf(source, has_choices ? fields.Natural("the number of a choice") : 0);
  }
  void AddSorted(const Line& line) {
    if (line.key != open_.key) {
      CloseChoice(line.key);
      open_ = line;
    } else if (line.action != open_.action) [[unlikely]] {
      RefuseSecondAction(line);
    }
    draft_.AddEntry(line.entry.target, line.entry.value);
  }
  [[gnu::noinline]] void Hold(const Line& line);
  [[gnu::noinline]] void CloseChoice(ChoiceKey next);
  [[gnu::noinline]] ChoiceId AddUntidyChoice();
  Tail ReadTail(std::string_view text);
  [[noreturn, gnu::noinline]] void RefuseSecondAction(const Line& line) const;

  static constexpr ChoiceKey kNoKey = UINT64_MAX;

  LineOrder order_;
  Reading& reading_;
  Draft& draft_;
  ActionId unnamed_;
  bool has_choices_ = false;
  bool by_position_ = false;
  bool has_probabilities_ = true;
  std::size_t line_count_ = 0;
  StateId states_seen_ = 0;
  Line open_ = {kNoKey, {0, 0}, 0, 0};  // The first line of the choice being added.
  std::uint32_t position_ = 0;          // Of that choice in its state.
  std::vector<Line> held_;
  Reservation memory_;
  // Only for choices whose number is not their position, as after a gap.
  HashMap<ChoiceId, std::uint32_t> numbers_;
  HashMap<ChoiceKey, GivenAction> actions_;
  std::vector<Entry> as_written_;  // The choice being added, unless its targets ascend.
  // Sorted by choice and target, and in step with each other.
  std::vector<std::pair<ChoiceId, StateId>> parallel_keys_;
  std::vector<Entry> parallel_lines_;
  std::string file_of_actions_;
  WordCache<Tail> recent_tails_;
  WordCache<ActionId> recent_actions_;
};

}  // namespace epsim::internal

#endif  // EPSIM_MODEL_IO_EXPLICIT_TRANSITION_TABLE_H_
