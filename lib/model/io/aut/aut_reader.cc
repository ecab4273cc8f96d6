// Probabilistic Aldebaran files, as mCRL2 writes them, with distributions for
// targets, and as CADP does, with probabilities in the labels.
#include <algorithm>
#include <optional>

#include "base/strings.h"
#include "model/io/edge_list.h"
#include "model/io/readers.h"
#include "model/io/streams/plain_lines.h"

namespace epsim::internal {
namespace {

constexpr char kEndOfText = '\x04';

// "LABEL; prob P" or "prob P", and the same with "rate".
struct CadpLabel {
  std::string_view action;
  bool is_rate;
  std::string_view number;
};

std::optional<CadpLabel> ParseCadpLabel(std::string_view label) {
  const std::size_t semicolon = label.rfind(';');
  Fields fields(label.substr(semicolon + 1));
  const std::string_view keyword = fields.Word();
  if (keyword != "prob" && keyword != "rate") return std::nullopt;
  if (!fields.AtDigit() && !fields.At('.') && !fields.At('-') && !fields.At('+'))
    return std::nullopt;
  const std::size_t length = semicolon == std::string_view::npos ? 0 : semicolon;
  return CadpLabel{Trimmed(label.substr(0, length)), keyword == "rate", Trimmed(fields.rest())};
}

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
      : input_(input),
        reading_(reading),
        draft_(reading.draft()),
        one_(reading.Probability("1")),
        weighted_(reading) {}

  void Read() {
    std::string_view line;
    if (!input_.NextLine(line)) Refuse("the file is empty; export the model again");
    const std::size_t header_line = input_.line();
    const std::size_t promised = ReadHeader(Fields(line));
    PlainLines(input_, *this).Read();
    for (bool ended = false; !ended && input_.NextLine(line) && line[0] != kEndOfText;) {
      ended = Scan(Fields(line), *this);
    }
    RequirePromised(promised, draft_.sources().size() + weighted_.edges().size(),
                    "transition lines", header_line);
    weighted_.Close([](StateId state) { return Cat(state); });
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
    const std::string_view action = is_quoted ? fields.QuotedToLast() : fields.Until(',');
    if (is_quoted) fields.Expect(',');
    ScanDistribution(fields, taker);
    fields.Expect(')');
    taker.Take(Item{Item::Kind::kSource, !is_quoted, source, action});
    if (fields.At(kEndOfText)) return true;
    fields.ExpectEnd();
    return false;
  }

  [[gnu::always_inline]] void Take(const Item& item) {
    switch (item.kind) {
      case Item::Kind::kTarget:
        return draft_.AddEntry(
            item.state,
            reading_.Probability(item.may_have_blanks ? WithoutBlanks(item.text) : item.text));
      case Item::Kind::kOnlyTarget:
        return draft_.AddEntry(item.state, one_);
      case Item::Kind::kLastTarget:
        last_target_ = item.state;
        return;
      case Item::Kind::kSource:
        EndLine(item.state, MeaningOf(item.text, item.may_have_blanks));
    }
  }

 private:
  struct Meaning {
    ActionId action;
    ValueId probability;  // kNone unless the label has one.
  };

  [[gnu::always_inline]] void AddLastTarget() {
    if (last_target_ == kNone) return;
    const ValueId remainder = draft_.probabilities().Remainder(draft_.open_entries());
    draft_.AddEntry(std::exchange(last_target_, kNone), remainder);
  }

  [[gnu::always_inline]] void EndLine(StateId source, Meaning label) {
    if (label.probability != kNone) [[unlikely]] {
      return AddWeighted(source, label);
    }
    reading_.InRowOf([source] { return Cat(source); },
                     [&] {
                       AddLastTarget();
                       draft_.CloseChoice(source, label.action);
                     });
  }

  // All such lines of a state are one distribution, and a choice has one action.
  void AddWeighted(StateId source, Meaning label) {
    if (last_target_ != kNone) {
      Refuse("the label has a probability, and the target is a distribution; keep one of them");
    }
    const auto [first, is_new] = first_weighted_.try_emplace(source, weighted_.edges().size());
    if (!is_new && weighted_.edges()[first->second].action != label.action) {
      throw Error(ErrorKind::kUnsupported,
                  Cat("the 'prob' transitions of state ", source, " have another action on line ",
                      weighted_.edges()[first->second].line, ", so chance picks the action, ",
                      "which epsim cannot compare; put each action after a plain 'prob' step"));
    }
    const StateId target = draft_.open_entries()[0].target;
    draft_.DropOpenEntries();
    weighted_.Add({source, label.action, {target, label.probability}, input_.line()});
  }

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
    AddLastTarget();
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

  // A label without quotes loses its blanks.
  [[gnu::always_inline]] Meaning MeaningOf(std::string_view label, bool is_bare) {
    return (is_bare ? recent_bare_ : recent_quoted_).Get(label, [&](std::string_view text) {
      const std::optional<CadpLabel> cadp = ParseCadpLabel(text);
      if (cadp && cadp->is_rate) {
        throw Error(ErrorKind::kUnsupported,
                    Cat("the label ", Mention(text),
                        " has a rate, but an .aut file is not read in continuous time; write the "
                        "model as a .pa or .drn file"));
      }
      std::string_view action = cadp ? cadp->action : text;
      if (is_bare) action = WithoutBlanks(action);
      return Meaning{draft_.Action(action == kNoAction ? "" : SortedMultiAction(action)),
                     cadp ? reading_.Probability(cadp->number) : kNone};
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
  StateId last_target_ = kNone;  // Of the line being read; it gets what is left.
  EdgeList weighted_;            // The lines with a probability in their label.
  HashMap<StateId, std::size_t> first_weighted_;
  WordCache<Meaning> recent_quoted_;
  WordCache<Meaning> recent_bare_;
  std::string scratch_;
};

}  // namespace

bool HasCadpWeight(std::string_view label) { return ParseCadpLabel(label).has_value(); }

std::string SortedMultiAction(std::string_view label) {
  if (label.find('|') == std::string_view::npos) return std::string(label);
  std::vector<std::string_view> parts;
  std::size_t begin = 0;
  int depth = 0;
  for (std::size_t i = 0; i <= label.size(); ++i) {
    if (i == label.size() || (label[i] == '|' && depth == 0)) {
      parts.push_back(Trimmed(label.substr(begin, i - begin)));
      begin = i + 1;
    } else if (label[i] == '(') {
      ++depth;
    } else if (label[i] == ')') {
      --depth;
    }
  }
  if (depth != 0) return std::string(label);  // No multi-action of mCRL2's.
  std::ranges::sort(parts);
  return Joined(parts, "|");
}

void ReadAut(Input& input, Reading& reading) {
  std::make_unique<AutReader>(input, reading)->Read();
}

}  // namespace epsim::internal
