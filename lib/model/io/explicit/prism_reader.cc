// The transitions of PRISM's .tra and .pexp files, in both of their forms.
#include <vector>

#include "base/strings.h"
#include "model/io/explicit/explicit_parts.h"

namespace epsim::internal {
namespace {

class PrismReader {
 public:
  PrismReader(Input& input, LineOrder order, Reading& reading)
      : input_(input), reading_(reading), table_(order, reading) {}

  void Read(const Companions& companions) {
    ReadHeader();
    ReadChoiceLabels(companions, table_, reading_);
    reading_.Reserve(choices_, transitions_, input_);
    ReadBody();
    RequirePromised(transitions_, table_.line_count(), "transitions", header_line_);
    AtLine(header_line_, [&] { reading_.SetStateCount(states_, input_.bytes_read()); });
    table_.Close();
    if (promises_choices_) {
      RequirePromised(choices_, reading_.draft().sources().size(), "choices", header_line_);
    }
    ReadOtherParts(input_, Format::kPrism, companions, std::move(initial_), table_, reading_);
  }

 private:
  enum class Form { kUnknown, kLines, kRows };

  void ReadType(Fields comment) {
    if (!comment.Take('#') || !comment.Take("Transitions") || !comment.Take('(')) return;
    const std::string_view type = comment.Word<')'>();
    RefuseIfForeignType(type);
    if (EqualsIgnoringCase(type, "ma"))
      Refuse("PRISM's files hold no Markov automata; export it as DRN or UMB");
    type_ = Uppered(type);
  }

  void ReadHeader() {
    std::string_view line;
    do {
      if (!input_.NextLine(line)) Refuse("the line of counts is missing; export the model again");
      ReadType(Fields(line));
    } while (line[0] == '#');
    header_line_ = input_.line();
    std::vector<std::size_t> counts;
    Fields fields(line);
    while (!fields.empty() && counts.size() < 4) {
      if (!counts.empty() && Fields(fields).Word().find('.') != std::string_view::npos) break;
      counts.push_back(fields.Natural("a count"));
    }
    if (!fields.empty() || counts.size() < 2 || (counts[0] == 0 && counts[1] + counts.back() > 0)) {
      RefuseAndAdvise(Option::kStormFormat, Mention(line),
                      " is not PRISM's line of counts; if this is a file of Storm's that ",
                      "lacks its first line, 'dtmc' or 'mdp', name the format as Storm's");
    }
    if (counts.size() == 4) {
      RefuseModel(ForeignModel::kPartiallyObservable, "a fourth count is that of observations");
    }
    promises_choices_ = counts.size() == 3;
    const bool is_ctmc =
        type_ == "CTMC" || (type_.empty() && reading_.options().ctmc && !promises_choices_);
    if (is_ctmc && promises_choices_)
      RefuseModel(ForeignModel::kCtmdp, "a third count is that of choices");
    if (is_ctmc) reading_.ReadAsCtmc();
    if (!is_ctmc && type_.empty() && !promises_choices_) reading_.AdviseCtmc();
    table_.set_has_choices(promises_choices_ || (!is_ctmc && IsOldStrategy()));
    states_ = counts[0];
    choices_ = promises_choices_ ? counts[1] : states_;
    transitions_ = counts.back();
  }

  // Before version 4.9, PRISM wrote a strategy as the lines of an MDP under the counts of a
  // chain. A chain's fourth field is an action, never a number.
  bool IsOldStrategy() {
    std::string_view line;
    if (!type_.empty() || !NextDataLine(input_, line)) return false;
    input_.Unread();
    if (!IsDigit(line[0]) || line.find(':') != std::string_view::npos) return false;
    Fields fields(line);
    for (int skipped = 0; skipped < 3; ++skipped) fields.Word();
    return fields.AtDigit() || fields.At('.') || fields.At('-');
  }

  Form FormOf(Fields fields) {
    fields.Word();
    const std::string_view second = fields.Word();
    if (second.empty() || second.find(':') != std::string_view::npos) {
      table_.NumberByPosition();
      return Form::kRows;
    }
    fields.Word();
    const std::string_view fourth = fields.Word();
    const bool looks_unweighted =
        choices_ == transitions_ && fields.empty() && (fourth.empty() || IsIdentifier(fourth));
    const bool is_lts = table_.has_choices() && (type_.empty() ? looks_unweighted : type_ == "LTS");
    if (is_lts) table_.OmitProbabilities();
    return Form::kLines;
  }

  void ReadBody() {
    Form form = Form::kUnknown;
    for (std::string_view line; NextDataLine(input_, line);) {
      if (line[0] == '-') [[unlikely]] {
        ReadInitial(Fields(line));
        continue;
      }
      if (form == Form::kUnknown) {
        form = FormOf(Fields(line));
        input_.Unread();
        if (form == Form::kLines) table_.AddPlainLines(input_, states_);
      } else if (form == Form::kLines) {
        table_.AddLine(input_, Fields(line), states_);
      } else {
        ReadRow(Fields(line));
      }
    }
  }

  // "- target -", or with choices "- - target -".
  void ReadInitial(Fields fields) {
    const std::string_view kind = "a state, or '-' and a blank to begin an initial-state line,";
    for (int dashes = table_.has_choices() ? 2 : 1; dashes > 0; --dashes) {
      if (Fields(fields).Word() != "-") fields.RefuseInstead(kind);
      fields.Word();
    }
    initial_.push_back(ReadState(fields, states_));
    fields.Take('-');
    fields.ExpectEnd();
  }

  // "source probability:target ... [action]".
  void ReadRow(Fields fields) {
    const StateId source = ReadState(fields, states_);
    const ChoiceKey key = KeyOf(source, table_.has_choices() ? row_count_++ : 0);
    row_.clear();
    while (fields.rest().find(':') != std::string_view::npos) {
      const ValueId value = reading_.Probability(fields.Word<':'>());
      fields.Expect(':');
      row_.push_back({ReadState(fields, states_), value});
    }
    const ActionId action = table_.ReadAction(fields);
    for (const Entry entry : row_) table_.Add({key, entry, action, input_.line()});
  }

  Input& input_;
  Reading& reading_;
  TransitionTable table_;
  std::string type_;
  std::size_t header_line_ = 0;
  bool promises_choices_ = false;
  std::size_t states_ = 0;
  std::size_t choices_ = 0;
  std::size_t transitions_ = 0;
  std::vector<StateId> initial_;
  std::vector<Entry> row_;
  std::uint32_t row_count_ = 0;
};

}  // namespace

void ReadPrism(Input& input, const Companions& companions, LineOrder order, Reading& reading) {
  std::make_unique<PrismReader>(input, order, reading)->Read(companions);
}

}  // namespace epsim::internal
