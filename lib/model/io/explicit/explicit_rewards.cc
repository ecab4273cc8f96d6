// PRISM's and Storm's files of state rewards and transition rewards.
#include <algorithm>
#include <map>
#include <optional>

#include "model/io/explicit/explicit_parts.h"

namespace epsim::internal {
namespace {

constexpr std::size_t kBytesPerParallelReward = 128;

// Values by number, each of which may be given twice only if both agree.
class RewardColumn {
 public:
  RewardColumn(std::size_t size, Context& context)
      : memory_(context, size * sizeof(Rational)), values_(size), given_(size) {}

  void Set(std::size_t index, const Rational& value) {
    if (given_[index] && values_[index] != value) {
      Refuse("this reward was already given another value; keep one of the lines");
    }
    given_[index] = true;
    values_[index] = value;
  }
  std::span<const Rational> values() const { return values_; }

 private:
  Reservation memory_;
  std::vector<Rational> values_;
  std::vector<bool> given_;
};

class RewardReader {
 public:
  RewardReader(Input& input, const PartHeading& file, const TransitionTable& table,
               Reading& reading)
      : input_(input),
        table_(table),
        reading_(reading),
        graph_(reading.draft().graph()),
        on_states_(file.part == Part::kStateRewards),
        structure_(reading.DeclareReward(file.name)),
        column_(on_states_ ? reading.state_count() : graph_.entry_count(), reading.context()),
        memory_(reading.context()) {}

  void Read(bool has_counts) {
    std::string_view line;
    NextDataLine(input_, line);
    const std::size_t first_line = input_.line();
    std::optional<std::size_t> promised;
    if (has_counts) {
      promised = ReadCounts(Fields(line));
    } else if (IsDigit(line[0])) {  // Storm allows a title.
      input_.Unread();
    }
    while (NextDataLine(input_, line)) {
      on_states_ ? ReadStateLine(Fields(line)) : ReadTransitionLine(Fields(line));
    }
    if (promised) RequirePromised(*promised, count_, "rewards", first_line);
    for (auto& entry : parallel_) {
      Parallel& parallel = entry.second;
      AtLine(parallel.first_line,
             [&] { column_.Set(entry.first, Combined(parallel, has_counts)); });
    }
    Store();
  }

 private:
  // Several lines of the .tra file with one source, choice and target, and the rewards given them.
  struct Parallel {
    Entries lines;
    std::size_t first_line;
    std::vector<Rational> rewards = {};
  };

  // In a chain, PRISM's explicit engine writes a reward for each line that earns
  // something, in order, and its other engines write one mean for them all.
  Rational Combined(Parallel& parallel, bool is_prisms) {
    std::vector<Rational>& rewards = parallel.rewards;
    const Entries lines = parallel.lines;
    if (rewards.size() == lines.size()) return reading_.MeanReward(lines, rewards);
    const bool may_omit_zeros = is_prisms && !table_.has_choices() && rewards.size() < lines.size();
    const bool agree = std::ranges::count(rewards, rewards[0]) == std::ssize(rewards);
    if (agree && (!may_omit_zeros || rewards[0] == Rational())) return rewards[0];
    const std::string counts =
        Cat(lines.size(), " parallel transitions to state ", lines[0].target);
    const std::string_view remedy = "; list a reward for each, 0 included, or export as UMB";
    if (may_omit_zeros && rewards.size() == 1) {
      if (std::exchange(has_warned_of_parallel_, true)) return rewards[0];
      reading_.Warn(Cat("line ", parallel.first_line, " of ", Printable(input_.name()),
                        " has one reward for ", counts, ", which is read as their mean but may ",
                        "be that of only one", remedy));
      return rewards[0];
    }
    const Probabilities& values = reading_.draft().probabilities();
    const auto is_as_first = [&](Entry line) {
      return values[line.value] == values[lines[0].value];
    };
    if (!may_omit_zeros || !std::ranges::all_of(lines, is_as_first)) {
      Refuse("there are ", rewards.size(), " rewards for ", counts, ", so it is unclear which ",
             "earns what", remedy);
    }
    rewards.resize(lines.size());  // All are equally likely, so the order does not matter.
    return reading_.MeanReward(lines, rewards);
  }

  std::size_t ReadCounts(Fields fields) const {
    if (const std::size_t states = fields.Natural("the number of states");
        states != reading_.state_count()) {
      Refuse("these rewards are for ", states, " states, but the model has ",
             reading_.state_count(), "; export them together, or move this file away");
    }
    if (!on_states_ && table_.has_choices()) fields.Natural("the number of choices");
    const std::size_t rewards = fields.Natural("the number of rewards");
    fields.ExpectEnd();
    return rewards;
  }

  void ReadStateLine(Fields fields) {
    const StateId state = ReadState(fields, reading_.state_count());
    column_.Set(state, reading_.RewardValue(fields.Word()));
    fields.ExpectEnd();
    ++count_;
  }

  void ReadTransitionLine(Fields fields) {
    if (IsRow(fields)) return ReadRow(fields);
    const ChoiceId choice = table_.Find(table_.ReadKey(fields, reading_.state_count()));
    const StateId target = ReadState(fields, reading_.state_count());
    SetTransition(choice, target, fields.Word());
    if (fields.AtDigit()) fields.ExpectEnd();  // An action may follow.
  }

  static bool IsRow(Fields fields) {
    fields.Word();
    return fields.empty() || fields.Word().find(':') != std::string_view::npos;
  }

  // "source value:target ...", one line for each choice of the source in turn.
  void ReadRow(Fields fields) {
    const StateId source = ReadState(fields, reading_.state_count());
    const std::uint32_t number = table_.has_choices() ? rows_of_state_[source]++ : 0;
    while (fields.rest().find(':') != std::string_view::npos) {
      const std::string_view value = fields.Word<':'>();
      fields.Expect(':');
      const StateId target = ReadState(fields, reading_.state_count());
      SetTransition(table_.Find(KeyOf(source, number)), target, value);
    }
  }

  void SetTransition(ChoiceId choice, StateId target, std::string_view text) {
    ++count_;
    const Rational value = reading_.RewardValue(text);
    const Entries row = graph_.entries(choice);
    const auto entry = std::ranges::lower_bound(row, target, {}, &Entry::target);
    if (entry != row.end() && entry->target == target) {
      const std::size_t index = IndexOf(std::to_address(entry));
      const Entries lines = table_.ParallelLines(choice, target);
      if (lines.empty()) return column_.Set(index, value);
      memory_.Resize(memory_.bytes() + kBytesPerParallelReward);
      parallel_.try_emplace(index, Parallel{lines, input_.line()})
          .first->second.rewards.push_back(value);
    } else if (value != Rational() && !std::exchange(has_warned_, true)) {
      // It may be one of probability 0, so this is no error.
      reading_.Warn(Cat("line ", input_.line(), " of ", Printable(input_.name()),
                        " rewards a transition that is never taken, which counts for nothing"));
    }
  }

  std::size_t IndexOf(const Entry* entry) const {
    return static_cast<std::size_t>(entry - graph_.entries(0).data());
  }

  void Store() {
    if (on_states_) {
      for (const StateId state : Ids(reading_.state_count())) {
        reading_.draft().SetStateReward(state, structure_, column_.values()[state]);
      }
      return;
    }
    for (const ChoiceId choice : Ids(graph_.choice_count())) {
      const Entries row = graph_.entries(choice);
      reading_.AddExpectedReward(structure_, choice, row,
                                 column_.values().subspan(IndexOf(row.data()), row.size()));
    }
  }

  Input& input_;
  const TransitionTable& table_;
  Reading& reading_;
  const Graph& graph_;
  bool on_states_;
  std::uint32_t structure_;
  RewardColumn column_;
  Reservation memory_;
  std::map<std::size_t, Parallel> parallel_;  // By index in the column.
  std::size_t count_ = 0;
  bool has_warned_ = false;
  bool has_warned_of_parallel_ = false;
  HashMap<StateId, std::uint32_t> rows_of_state_;
};

}  // namespace

void ReadRewards(Input& input, const PartHeading& file, const TransitionTable& table,
                 Reading& reading) {
  RewardReader(input, file, table, reading).Read(file.has_counts);
}

}  // namespace epsim::internal
