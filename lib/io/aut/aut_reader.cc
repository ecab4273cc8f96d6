// Probabilistic Aldebaran files, as mCRL2 writes them.
#include <algorithm>

#include "absl/strings/str_join.h"
#include "io/readers.h"
#include "io/streams/plain_lines.h"

namespace epsim::internal {
namespace {

constexpr char kEndOfText = '\x04';

class AutReader {
 public:
  // A line is its targets, and then its source.
  struct Item {
    enum class Kind : std::uint8_t { kTarget, kOnlyTarget, kLastTarget, kSource };

    Kind kind;
    bool may_have_blanks;  // That are no part of the text.
    StateId state;
    std::string_view text = {};  // The probability of a kTarget, or the action of a kSource.
  };

  AutReader(Input& input, Reading& reading)
      : input_(input), reading_(reading), draft_(reading.draft()), one_(reading.Probability("1")) {}

  void Read() {
    std::string_view line;
    if (!input_.NextLine(line)) Refuse("the file is empty; export the model again");
    const std::size_t header_line = input_.line();
    const std::size_t promised = ReadHeader(Fields(line));
    PlainLines(input_, *this).Read();
    for (bool ended = false; !ended && input_.NextLine(line) && line[0] != kEndOfText;) {
      ended = Scan(Fields(line), *this);
    }
    RequirePromised(promised, draft_.sources().size(), "transition lines", header_line);
    AtLine(header_line, [&] { reading_.SetStateCount(states_, input_.bytes_read()); });
  }

  static bool IsPlain(std::string_view line) {
    return line.find(kEndOfText) == std::string_view::npos;
  }

  // Returns whether the input ends with this line.
  template <class Taker>
  bool Scan(Fields fields, Taker& taker) const {
    fields.Expect('(');
    const StateId source = ReadState(fields, states_);
    fields.Expect(',');
    const bool is_quoted = fields.At('"');
    const std::string_view action = is_quoted ? fields.Quoted() : fields.Until(',');
    if (is_quoted) fields.Expect(',');
    ScanDistribution(fields, taker);
    fields.Expect(')');
    taker.Take(Item{Item::Kind::kSource, !is_quoted, source, action});
    if (fields.At(kEndOfText)) return true;
    fields.ExpectEnd();
    return false;
  }

  [[gnu::always_inline]] void Take(const Item& item) {
    const std::string_view text = item.may_have_blanks ? WithoutBlanks(item.text) : item.text;
    switch (item.kind) {
      case Item::Kind::kTarget:
        return draft_.AddEntry(item.state, reading_.Probability(text));
      case Item::Kind::kOnlyTarget:
        return draft_.AddEntry(item.state, one_);
      case Item::Kind::kLastTarget:
        return draft_.AddEntry(item.state, draft_.probabilities().Remainder(draft_.open_entries()));
      case Item::Kind::kSource:
        draft_.CloseChoice(item.state, ActionOf(text));
    }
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
    ScanDistribution(initial, *this);
    initial.ExpectEnd();
    draft_.CloseInitial();
    // The number of entries is not told, and room that stays unused is never touched.
    reading_.Reserve(choices, input_.size_hint() / 6, input_);
    return choices;
  }

  // States and probabilities take turns, and the last state gets what is left.
  template <class Taker>
  [[gnu::always_inline]] void ScanDistribution(Fields& fields, Taker& taker) const {
    StateId target = ReadState(fields, states_);
    if (!fields.AtDigit()) return taker.Take(Item{Item::Kind::kOnlyTarget, false, target});
    do {
      std::string_view text = fields.Word<')'>();
      const bool is_spaced = text.ends_with('/') || fields.Take('/');
      if (is_spaced) [[unlikely]] {
        const std::string_view below = fields.Word<')'>();
        text = {text.data(), below.data() + below.size()};
      }
      taker.Take(Item{Item::Kind::kTarget, is_spaced, target, text});
      target = ReadState(fields, states_);
    } while (fields.AtDigit());
    taker.Take(Item{Item::Kind::kLastTarget, false, target});
  }

  ActionId ActionOf(std::string_view label) {
    return recent_actions_.Get(label, [this](std::string_view word) {
      return draft_.Action(word == kNoAction ? "" : SortedMultiAction(word));
    });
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
