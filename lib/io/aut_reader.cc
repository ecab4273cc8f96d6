// Probabilistic Aldebaran files, as mCRL2 writes them.
#include <algorithm>

#include "absl/strings/str_join.h"
#include "io/readers.h"

namespace epsim::internal {
namespace {

constexpr char kEndOfText = '\x04';

class AutReader {
 public:
  AutReader(Input& input, Reading& reading)
      : input_(input), reading_(reading), draft_(reading.draft()), one_(reading.Probability("1")) {}

  void Read() {
    std::string_view line;
    if (!input_.NextLine(line)) Refuse("the file is empty; export the model again");
    const std::size_t header_line = input_.line();
    const std::size_t promised = ReadHeader(Fields(line));
    std::size_t choices = 0;
    for (bool ended = false; !ended && input_.NextLine(line) && line[0] != kEndOfText; ++choices) {
      ended = ReadChoice(Fields(line));
    }
    RequirePromised(promised, choices, "transition lines", header_line);
    AtLine(header_line, [&] { reading_.SetStateCount(states_, input_.bytes_read()); });
  }

 private:
  // Returns the number of lines to come.
  std::size_t ReadHeader(Fields fields) {
    if (!fields.Take("des")) fields.RefuseInstead("'des (initial state, lines, states)'");
    fields.Expect('(');
    Fields initial(fields.Until(','));
    const std::size_t choices = fields.Natural("the number of transition lines");
    fields.Expect(',');
    states_ = fields.Natural("the number of states");
    fields.Expect(')');
    fields.Take(kEndOfText);
    fields.ExpectEnd();
    ReadDistribution(initial);
    initial.ExpectEnd();
    draft_.CloseInitial();
    // The number of entries is not told, and room that stays unused is never touched.
    reading_.Reserve(choices, input_.size_hint() / 6, input_);
    return choices;
  }

  // Returns whether the input ends with this line.
  bool ReadChoice(Fields fields) {
    fields.Expect('(');
    const StateId source = ReadState(fields, states_);
    fields.Expect(',');
    const ActionId action = ReadAction(fields);
    ReadDistribution(fields);
    fields.Expect(')');
    draft_.CloseChoice(source, action);
    if (fields.At(kEndOfText)) return true;
    fields.ExpectEnd();
    return false;
  }

  ActionId ReadAction(Fields& fields) {
    std::string_view label;
    if (fields.At('"')) {
      label = fields.Quoted();
      fields.Expect(',');
    } else {
      label = WithoutBlanks(fields.Until(','));
    }
    return recent_actions_.Get(label, [this](std::string_view word) {
      return draft_.Action(word == kNoAction ? "" : SortedMultiAction(word));
    });
  }

  // States and probabilities take turns, and the last state gets what is left.
  void ReadDistribution(Fields& fields) {
    StateId target = ReadState(fields, states_);
    if (!fields.AtDigit()) return draft_.AddEntry(target, one_);
    do {
      draft_.AddEntry(target, ReadProbability(fields));
      target = ReadState(fields, states_);
    } while (fields.AtDigit());
    draft_.AddEntry(target, draft_.probabilities().Remainder(draft_.open_entries()));
  }

  ValueId ReadProbability(Fields& fields) {
    std::string_view text = fields.Word<')'>();
    if (text.ends_with('/') || fields.Take('/')) [[unlikely]] {
      const std::string_view below = fields.Word<')'>();
      text = WithoutBlanks({text.data(), below.data() + below.size()});
    }
    return reading_.Probability(text);
  }

  // Valid until the next call.
  std::string_view WithoutBlanks(std::string_view text) {
    scratch_ = text;
    std::erase_if(scratch_, IsBlank);
    return scratch_;
  }

  Input& input_;
  Reading& reading_;
  Draft& draft_;
  ValueId one_;
  std::size_t states_ = 0;
  WordCache<ActionId> recent_actions_;
  std::string scratch_;
};

}  // namespace

std::string SortedMultiAction(std::string_view label) {
  if (label.find('|') == std::string_view::npos) return std::string(label);
  std::vector<absl::string_view> parts;
  std::size_t begin = 0;
  int depth = 0;
  for (std::size_t i = 0; i <= label.size(); ++i) {
    if (i == label.size() || (label[i] == '|' && depth == 0)) {
      parts.push_back(ToAbsl(Trimmed(label.substr(begin, i - begin))));
      begin = i + 1;
    } else if (label[i] == '(') {
      ++depth;
    } else if (label[i] == ')') {
      --depth;
    }
  }
  if (depth != 0) return std::string(label);  // No multi-action of mCRL2's.
  std::ranges::sort(parts);
  return absl::StrJoin(parts, "|");
}

void ReadAut(Input& input, Reading& reading) {
  std::make_unique<AutReader>(input, reading)->Read();
}

}  // namespace epsim::internal
