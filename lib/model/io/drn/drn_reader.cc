// Storm's direct encoding: a header of @ entries, then state by state.
#include <optional>
#include <set>
#include <vector>

#include "base/strings.h"
#include "model/io/readers.h"

namespace epsim::internal {
namespace {

class DrnReader {
 public:
  DrnReader(Input& input, Reading& reading)
      : input_(input), reading_(reading), draft_(reading.draft()) {}

  void Read() {
    ReadHeader();
    reading_.Reserve(choices_ ? choices_->value : 0, 0, input_);
    for (std::string_view line; input_.NextLine(line);) ReadBodyLine(Fields(line));
    RequirePromised(states_->value, states_seen_, "states", states_->line);
    CloseChoice();
    RequireExitRate();
    if (choices_) {
      RequirePromised(choices_->value, draft_.sources().size(), "choices", choices_->line);
    }
    reading_.SetStateCount(states_seen_, input_.bytes_read());
    reading_.RespellValuations();
    // A model without action names is written with positions in their place.
    if (is_chain_ || all_positional_) draft_.ForgetActions();
  }

 private:
  struct Count {
    std::size_t value;
    std::size_t line;
  };
  struct OpenChoice {
    ActionId action;
    std::size_t line;
  };

  // The next line of an entry's value, or an empty one if the entry has ended.
  std::string_view ValueLine() {
    std::string_view line;
    while (input_.NextLine(line)) {
      if (line[0] == '@') {
        input_.Unread();
        break;
      }
      if (!line.starts_with("//")) return line;
    }
    return {};
  }

  Count ReadCount(Fields rest, std::string_view what) {
    if (rest.empty()) rest = Fields(ValueLine());
    const Count count = {rest.Natural(what), input_.line()};
    rest.ExpectEnd();
    return count;
  }

  void ReadHeader() {
    std::set<std::string> seen;
    for (std::string_view line; !seen.contains("@model");) {
      if (!input_.NextLine(line)) Refuse("the file ends before @model; export it again");
      if (line.starts_with("//")) {
        Fields comment(line.substr(2));
        is_prisms_ |= comment.Take("Exported") && comment.Take("by") &&
                      EqualsIgnoringCase(comment.Word(), "prism");
        continue;
      }
      Fields fields(line);
      const std::string key(fields.Word<':'>());
      if (!seen.insert(key).second) Refuse(Mention(key), " is given twice; keep one");
      fields.Take(':');
      ReadEntry(key, fields);
    }
    if (!seen.contains("@type") || !states_) {
      Refuse("@type and @nr_states must come before @model; add what is missing");
    }
  }

  void ReadEntry(const std::string& key, Fields rest) {
    if (key == "@type") {
      RefuseIfForeignType(rest.rest());
      is_ctmc_ = rest.rest() == "CTMC";
      is_chain_ = is_ctmc_ || rest.rest() == "DTMC";
      is_automaton_ = rest.rest() == "Markov Automaton";
      if (is_ctmc_) reading_.ReadAsCtmc();
      if (is_automaton_) reading_.ReadAsTimed();
      if (!is_chain_ && !is_automaton_ && rest.rest() != "MDP" && rest.rest() != "LTS") {
        rest.RefuseInstead("DTMC, MDP, CTMC or Markov Automaton");
      }
    } else if (key == "@value_type") {
      RefuseIfForeignType(rest.rest());
      if (rest.rest() != "double" && rest.rest() != "rational") {
        rest.RefuseInstead("double or rational");
      }
    } else if (key == "@parameters") {
      if (const std::string_view names = rest.empty() ? ValueLine() : rest.rest(); !names.empty()) {
        RefuseModel(ForeignModel::kParametric, Cat("it has the parameters ", Mention(names)));
      }
    } else if (key == "@placeholders") {
      ReadPlaceholders();
    } else if (key == "@reward_models") {
      rest.ExpectEnd();
      if (!ValueLine().empty()) reward_line_ = input_.raw_line();
    } else if (key == "@nr_states") {
      states_ = ReadCount(rest, "the number of states");
    } else if (key == "@nr_choices") {
      choices_ = ReadCount(rest, "the number of choices");
    } else if (key == "@model") {
      rest.ExpectEnd();
      for (Fields names(reward_line_); !names.empty();) {
        structures_.push_back(reading_.DeclareReward(names.Word()));
      }
    } else {
      Fields(key).RefuseInstead("an entry of the header, such as @type or @model");
    }
  }

  void ReadPlaceholders() {
    for (Fields fields(ValueLine()); !fields.empty(); fields = Fields(ValueLine())) {
      if (!fields.At('$')) fields.RefuseInstead("'$name : value'");
      const std::string_view name = fields.Word<':'>();
      fields.Expect(':');
      if (!placeholders_.emplace(std::string(name), std::string(fields.rest())).second) {
        Refuse(Mention(name), " is defined twice; keep one");
      }
    }
  }

  std::string_view Resolved(std::string_view value) const {
    if (!value.starts_with('$')) return value;
    const auto found = placeholders_.find(value);
    if (found == placeholders_.end())
      Refuse(Mention(value), " is unknown; add it to @placeholders");
    return found->second;
  }

  void ReadBodyLine(Fields fields) {
    if (fields.AtDigit()) {
      if (!open_)
        Refuse("a transition comes before any action of its state; add a line 'action 0'");
      const StateId target = ReadState(fields, states_->value);
      fields.Expect(':');
      return draft_.AddEntry(target, reading_.Probability(Resolved(fields.rest())));
    }
    if (const std::string_view line = fields.rest(); line.starts_with("//")) {
      if (line.starts_with("//[") && line.ends_with(']') && states_seen_ > 0 && position_ == 0) {
        reading_.NameState(states_seen_ - 1, std::string(line.substr(3, line.size() - 4)));
      }
      return;
    }
    const Fields line = fields;
    const std::string_view keyword = fields.Word();
    if (keyword != "state" && keyword != "action") {
      line.RefuseInstead("'state', 'action' or a transition");
    }
    CloseChoice();
    if (keyword == "state") RequireExitRate();
    keyword == "state" ? ReadStateLine(fields) : ReadActionLine(fields);
  }

  void ReadStateLine(Fields fields) {
    const StateId state = ReadState(fields, states_->value);
    if (state != states_seen_) {
      Refuse("state ", state, " stands where state ", states_seen_, " should; list all in order");
    }
    ++states_seen_;
    position_ = 0;
    ReadExitRate(fields);
    if (fields.At('{'))
      RefuseModel(ForeignModel::kPartiallyObservable, "a state has an observation");
    ReadRewards(fields, [&](std::uint32_t structure, const Rational& value) {
      draft_.SetStateReward(state, structure, value);
    });
    while (!fields.empty()) {
      if (fields.At('[') && !std::exchange(has_warned_, true)) {
        reading_.WarnAt(input_.line(),
                        Cat(Mention(fields.rest()),
                            " is read as a label, as Storm does; rewards must come before labels"));
      }
      reading_.AddLabel(state, draft_.Label(fields.At('"') ? fields.Quoted() : fields.Word()));
    }
  }

  void ReadExitRate(Fields& fields) {
    state_line_ = input_.line();
    exit_rate_.reset();
    if (!fields.Take('!')) {
      if (is_automaton_) fields.RefuseInstead("'!' and the exit rate, which is 0 without a delay,");
      return;
    }
    if (!is_ctmc_ && !is_automaton_)
      Refuse(
          "a state has an exit rate; if the model is in continuous time, use @type: CTMC or Markov "
          "Automaton");
    const std::string_view text = Resolved(fields.Word<'[', '{'>());
    // A CTMC's is only checked, so its rounding does not count.
    exit_rate_ = is_ctmc_ ? reading_.RewardValue(text) : reading_.ExitRate(text);
  }

  // Of the state that has ended.
  void RequireExitRate() {
    if (!exit_rate_ || (is_automaton_ && position_ > 0)) return;
    const Rational sum =
        position_ == 0 ? 0 : draft_.ExitRateOf(static_cast<ChoiceId>(draft_.sources().size() - 1));
    if (sum == *exit_rate_ ||
        std::max(sum - *exit_rate_, *exit_rate_ - sum) * 100'000 <= std::max(sum, *exit_rate_))
      return;
    throw Error(ErrorKind::kBadInput,
                Cat("the exit rate is ", ShortestDecimal(exit_rate_->ToDouble()),
                    ", but the rates sum to ", ShortestDecimal(sum.ToDouble()),
                    "; PRISM 4.10.1 leaves parallel transitions out of DRN, so from there export a "
                    ".tra or .umb file"),
                {.line = state_line_});
  }

  void ReadActionLine(Fields fields) {
    if (is_ctmc_ && position_ > 0) RefuseModel(ForeignModel::kCtmdp, "a state has a second action");
    if (states_seen_ == 0) Refuse("an action comes before any state; add a line 'state 0'");
    if (is_chain_ && position_ > 0) Refuse("a state of a DTMC has a second action; use @type: MDP");
    const std::string_view name = fields.Word();
    if (name.empty()) fields.RefuseInstead("the name of the action");
    all_positional_ = all_positional_ && name == Cat(position_);
    if (is_chain_ && name != "0" && name != kNoAction) reading_.DropActionNames();
    ++position_;
    const auto look_up = [&](auto word) { return draft_.Action(word == kNoAction ? "" : word); };
    open_ = {recent_actions_.Get(name, look_up), input_.line()};
    ReadRewards(fields, [&](std::uint32_t structure, const Rational& value) {
      draft_.SetChoiceReward(static_cast<ChoiceId>(draft_.sources().size()), structure, value);
    });
    fields.ExpectEnd();
  }

  template <class Set>
  void ReadRewards(Fields& fields, const Set& set) {
    if (!fields.Take('[')) return;
    if (fields.At('[')) RefuseModel(ForeignModel::kInterval, "a reward is an interval");
    values_.clear();
    while (!fields.Take(']')) {
      if (!values_.empty()) fields.Expect(',');
      values_.push_back(reading_.RewardValue(Resolved(fields.Word<',', ']'>())));
    }
    if (values_.size() > structures_.size()) NameMoreStructures(values_.size());
    has_lists_ = true;
    for (std::size_t i = 0; i < values_.size(); ++i) set(structures_[i], values_[i]);
  }

  // Blanks part the names in the header, and Storm ends with one more. So an
  // unnamed structure shows as a blank too many. Blanks count only once a list
  // proves that there is such a structure, since an editor may have added them.
  void NameMoreStructures(std::size_t count) {
    std::vector<std::string> names = SplitAt(reward_line_, ' ');
    for (std::string& name : names) name = std::string(Trimmed(name));
    if (names.size() > (is_prisms_ ? count : 1) && names.back().empty()) names.pop_back();
    reward_names_.insert(names.begin(), names.end());
    if (names.size() == count && !has_lists_) {
      structures_.clear();
    } else {
      if (has_lists_ || !is_prisms_) WarnOfLongList(count);
      names.assign(count, "");
    }
    for (std::size_t i = structures_.size(); i < count; ++i) {
      // PRISM lists its structures backwards.
      const std::size_t position = is_prisms_ ? count - 1 - i : i;
      if (names[i].empty()) names[i] = UnnamedReward(position, reward_names_);
      reward_names_.insert(names[i]);
      structures_.push_back(reading_.DeclareReward(names[i]));
    }
  }

  void WarnOfLongList(std::size_t count) {
    if (std::exchange(has_warned_of_list_, true)) return;
    reading_.WarnAt(input_.line(),
                    Cat("the list has ", count, " rewards, which is more than @reward_models ",
                        "names, so the rest are read as unnamed structures; if a comma is a ",
                        "decimal comma, write a point"));
  }

  void CloseChoice() {
    if (!open_) return;
    const StateId state = states_seen_ - 1;
    AtLine(open_->line, [&] {
      if (!is_automaton_ || position_ > 1 || *exit_rate_ == 0)
        return reading_.CloseChoice(state, open_->action);
      return reading_.InRowOf([&] { return Cat(state); },
                              [&] { return draft_.CloseDelay(state, *exit_rate_); });
    });
    open_.reset();
  }

  Input& input_;
  Reading& reading_;
  Draft& draft_;
  bool is_chain_ = false;
  bool is_ctmc_ = false;
  bool is_automaton_ = false;
  std::optional<Rational> exit_rate_;  // As the line of the last state has it.
  std::size_t state_line_ = 0;
  bool is_prisms_ = false;
  std::optional<Count> states_;
  std::optional<Count> choices_;
  HashMap<std::string, std::string> placeholders_;
  std::string reward_line_;
  std::set<std::string> reward_names_;
  std::vector<std::uint32_t> structures_;  // By position in a list.
  std::vector<Rational> values_;
  bool has_lists_ = false;
  StateId states_seen_ = 0;
  std::uint32_t position_ = 0;  // Of the next choice in its state.
  std::optional<OpenChoice> open_;
  bool all_positional_ = true;
  bool has_warned_ = false;
  bool has_warned_of_list_ = false;
  WordCache<ActionId> recent_actions_;
};

}  // namespace

void ReadDrn(Input& input, Reading& reading) {
  std::make_unique<DrnReader>(input, reading)->Read();
}

}  // namespace epsim::internal
