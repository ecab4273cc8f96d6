// The .pa format; docs/formats.md defines it.
#include <algorithm>
#include <string>
#include <vector>

#include "model/io/pa/slips.h"
#include "model/io/readers.h"

namespace epsim::internal {
namespace {

constexpr std::size_t kBytesPerStateName = 128;

bool AtEnd(const Fields& fields) { return fields.empty() || fields.At('#'); }

bool EndsBareName(char c) {
  return IsBlank(c) || c == '"' || c == '#' || c == ',' || c == ':' || c == '[' || c == ']' ||
         c == '=';
}

std::string_view BareWord(Fields& fields) {
  const std::string_view rest = fields.rest();
  std::size_t length = 0;
  while (length < rest.size() && !EndsBareName(rest[length]) &&
         !rest.substr(length).starts_with("->")) {
    ++length;
  }
  const std::string_view word = rest.substr(0, length);
  if (word.find(kNoBreakSpace) != std::string_view::npos) {
    Refuse(Mention(word), " has a no-break space; make it a blank, or put the name in quotes");
  }
  fields.Skip(length);
  return word;
}

// Whether there is an arrow outside quotes and comments.
bool IsChoice(std::string_view line) {
  bool quoted = false;
  for (std::size_t i = 0; i < line.size() && (quoted || line[i] != '#'); ++i) {
    if (line[i] == '"') {
      quoted = !quoted;
    } else if (quoted && line[i] == '\\') {
      ++i;
    } else if (!quoted && (line.substr(i).starts_with("->") || line.substr(i).starts_with("=>"))) {
      return true;
    }
  }
  return false;
}

// A `state` line may follow the lines that use its states, so their numbers
// are known only at the end. Until then a state goes by its place in `names_`.
class PaReader {
 public:
  PaReader(Input& input, Reading& reading)
      : input_(input), reading_(reading), draft_(reading.draft()), memory_(reading.context()) {}

  void Read() {
    for (std::string_view line; input_.NextLine(line);) {
      Fields fields(line);
      if (input_.line() == 1 && fields.Take(kPaHeader)) {
        RequireKnownVersion(fields);
      } else if (!AtEnd(fields)) {
        IsChoice(line) ? ReadChoice(fields) : ReadDeclaration(fields);
        if (!AtEnd(fields)) fields.ExpectEnd();
        Account();
      }
    }
    reading_.SetStateCount(names_.size(), input_.bytes_read());
    const std::vector<StateId> number = NumberStates();
    AddRows(number);
    for (const auto& [state, label] : labels_) draft_.AddLabel(number[state], label);
    for (const auto& [key, value] : state_rewards_) {
      draft_.SetStateReward(number[key.first], key.second, value);
    }
    WarnOfSlips(names_.items(), uses_, reading_);
    NameStates(number);
  }

 private:
  static constexpr ActionId kDelay = kNone - 1;  // In place of an action.

  // A choice, or with kNone for its source an initial distribution.
  struct Row {
    StateId source;
    ActionId action;
    std::size_t end;  // In `entries_`.
    std::size_t line;
  };

  // Of one row.
  struct Counts {
    std::uint64_t sum = 0;
    std::uint64_t samples = 0;
  };

  static void RequireKnownVersion(Fields fields) {
    if (const std::uint32_t version = fields.Natural("a version"); version > kPaVersion) {
      throw Error(ErrorKind::kUnsupported,
                  Cat("this is version ", version, " of the .pa format; use a newer epsim"));
    }
  }

  void Account() {
    memory_.Resize(BytesOf(rows_, entries_, labels_, declared_, uses_) + name_bytes_ +
                   state_rewards_.size() * sizeof(*state_rewards_.begin()));
  }

  // Valid until the next call.
  std::string_view ReadName(Fields& fields, std::string_view what) {
    if (fields.At('"')) {
      std::string_view rest = fields.rest();
      unquoted_ = Unquote(rest);
      fields = Fields(rest);
      return unquoted_;
    }
    const std::string_view name = BareWord(fields);
    if (name.empty()) fields.RefuseInstead(what);
    return name;
  }

  StateId ReadStateName(Fields& fields) {
    const std::size_t known = names_.size();
    const bool is_bare = !fields.At('"');
    const std::string_view name = ReadName(fields, "the name of a state");
    const StateId state = names_.Intern(name);
    if (state == known) {
      uses_.push_back({.first_line = input_.line(),
                       .has_bare_semicolon = is_bare && name.find(';') != std::string_view::npos});
      name_bytes_ += kBytesPerStateName + 2 * name.size();
      Account();
    }
    return state;
  }

  // Commas between the items are optional.
  template <class ReadItem>
  static void ReadList(Fields& fields, const ReadItem& read_item) {
    while (!AtEnd(fields) && !fields.At(']')) {
      read_item();
      fields.Take(',');
    }
  }

  void ReadDeclaration(Fields& fields) {
    const Fields line = fields;
    const std::string_view keyword = BareWord(fields);
    if (keyword == "state") {
      ReadList(fields, [&] {
        declared_.push_back(ReadStateName(fields));
        uses_[declared_.back()].is_declared = true;
      });
    } else if (keyword == "init") {
      ReadRow(fields, kNone, kNone);
    } else if (keyword == "label") {
      const std::uint32_t label = draft_.Label(ReadName(fields, "the name of a label"));
      fields.Expect(':');
      ReadList(fields, [&] { labels_.emplace_back(ReadStateName(fields), label); });
    } else if (keyword == "alphabet") {
      ReadList(fields, [&] { draft_.AddToAlphabet(ReadName(fields, "a name")); });
    } else if (keyword == "reward") {
      const std::uint32_t structure = ReadStructure(fields);
      fields.Expect(':');
      ReadList(fields,
               [&] { ReadReward(fields, state_rewards_, ReadStateName(fields), structure); });
    } else {
      line.RefuseInstead(
          "state, init, label, alphabet, reward, a choice with '->' or a delay with '=>'");
    }
  }

  std::uint32_t ReadStructure(Fields& fields) {
    return reading_.DeclareReward(ReadName(fields, "the name of a reward structure"));
  }

  // By state or choice, and structure.
  using RewardTable = HashMap<std::pair<std::uint32_t, std::uint32_t>, Rational>;

  void ReadReward(Fields& fields, RewardTable& table, std::uint32_t owner,
                  std::uint32_t structure) {
    fields.Expect('=');
    const Rational value = reading_.RewardValue(BareWord(fields));
    if (table.try_emplace({owner, structure}, value).first->second != value) {
      Refuse("this reward was already given another value; keep one of them");
    }
  }

  // With the action before it.
  ActionId ReadArrow(Fields& fields) {
    if (fields.Take("=>")) return kDelay;
    const bool is_named = !fields.rest().starts_with("->");
    const ActionId action = draft_.Action(is_named ? ReadName(fields, "an action or '->'") : "");
    if (fields.Take("=>")) Refuse("a delay has no action; write it like 'up => down: 0.5'");
    if (!fields.Take("->")) fields.RefuseInstead("'->' (a name with blanks needs quotes)");
    return action;
  }

  void ReadChoice(Fields& fields) {
    const StateId source = ReadStateName(fields);
    uses_[source].is_source = true;
    ReadRow(fields, source, ReadArrow(fields));
    const ChoiceId choice = choice_count_++;
    if (!fields.Take('[')) return;
    RewardTable rewards;
    ReadList(fields, [&] { ReadReward(fields, rewards, choice, ReadStructure(fields)); });
    fields.Expect(']');
    for (const auto& [key, value] : rewards) draft_.SetChoiceReward(choice, key.second, value);
  }

  void ReadRow(Fields& fields, StateId source, ActionId action) {
    const auto at_end = [&] { return AtEnd(fields) || fields.At('['); };
    Counts counts;
    for (bool is_first = true; !at_end(); is_first = false) {
      if (!is_first) fields.Expect(',');
      const StateId target = ReadStateName(fields);
      uses_[target].is_target |= source != kNone;
      if (action == kDelay) {
        if (!fields.Take(':'))
          Refuse("expected ':' and a rate after ", Mention(names_[target]),
                 "; each target of a delay needs its rate");
        entries_.push_back({target, reading_.Rate(BareWord(fields))});
        continue;
      }
      const bool is_lone = is_first && at_end();
      if (!is_lone && !fields.Take(':')) {
        Refuse("expected ':' and a probability after ", Mention(names_[target]),
               "; write it like 'state: 0.5', with a decimal point");
      }
      const std::string_view number = is_lone ? "1" : BareWord(fields);
      const bool is_count = fields.Take("of");
      if (!is_first && is_count != (counts.samples != 0))
        Refuse("give all targets of a choice a count, or none");
      entries_.push_back({target, is_count ? ReadCount(number, BareWord(fields), counts)
                                           : reading_.Probability(number)});
    }
    if (counts.sum != counts.samples)
      Refuse("the counts sum to ", counts.sum, ", and not to ", counts.samples);
    if (source != kNone) draft_.SetSamples(choice_count_, counts.samples);
    rows_.push_back({source, action, entries_.size(), input_.line()});
  }

  // "200 of 1000".
  ValueId ReadCount(std::string_view part, std::string_view whole, Counts& counts) {
    const std::uint64_t count = ReadSamples(part);
    const std::uint64_t samples = ReadSamples(whole);
    if (samples == 0 || (counts.samples != 0 && samples != counts.samples) ||
        count > samples - counts.sum)
      Refuse("the counts of a choice must be of one positive number, and sum to it");
    counts = {counts.sum + count, samples};
    return draft_.probabilities().Exact(Rational(count) / samples);
  }

  // Declared states come first, and the others in order of appearance.
  std::vector<StateId> NumberStates() const {
    std::vector<StateId> number(names_.size(), kNone);
    StateId next = 0;
    for (const StateId state : declared_) {
      if (number[state] == kNone) number[state] = next++;
    }
    for (StateId& state : number) {
      if (state == kNone) state = next++;
    }
    return number;
  }

  void AddRows(const std::vector<StateId>& number) {
    draft_.Reserve(choice_count_, entries_.size());
    std::size_t next = 0;
    for (const Row& row : rows_) {
      for (; next < row.end; ++next) {
        draft_.AddEntry(number[entries_[next].target], entries_[next].value);
      }
      AtLine(row.line, [&] {
        if (row.source == kNone) return draft_.CloseInitial();
        if (row.action == kDelay) return static_cast<void>(draft_.CloseRates(number[row.source]));
        reading_.CloseChoice(number[row.source], row.action,
                             [&] { return Mention(names_[row.source]); });
      });
    }
  }

  // States that are named by their own numbers need no names.
  void NameStates(const std::vector<StateId>& number) {
    std::vector<std::string> by_appearance = std::move(names_).Take();
    if (std::ranges::all_of(Ids(number.size()),
                            [&](StateId s) { return by_appearance[s] == Cat(number[s]); })) {
      return;
    }
    std::vector<std::string> names(number.size());
    for (const StateId s : Ids(number.size())) names[number[s]] = std::move(by_appearance[s]);
    draft_.SetStateNames(std::move(names));
  }

  Input& input_;
  Reading& reading_;
  Draft& draft_;
  Reservation memory_;
  Interner<std::string> names_;
  std::vector<StateUse> uses_;  // In step with `names_`.
  std::size_t name_bytes_ = 0;
  std::vector<StateId> declared_;
  std::vector<Row> rows_;
  std::vector<Entry> entries_;
  ChoiceId choice_count_ = 0;
  std::vector<std::pair<StateId, std::uint32_t>> labels_;
  RewardTable state_rewards_;
  std::string unquoted_;
};

}  // namespace

void ReadPa(Input& input, Reading& reading) { PaReader(input, reading).Read(); }

}  // namespace epsim::internal
