#include <algorithm>
#include <map>
#include <optional>

#include "base/context.h"
#include "base/strings.h"
#include "base/text.h"
#include "proof/logic/formula_graph.h"

namespace epsim {
namespace internal {
namespace {

constexpr std::size_t kLongestFormula = std::size_t{1} << 31U;
constexpr std::size_t kDeepestNesting = 10'000'000;

bool IsWordCharacter(char c) { return IsAsciiAlphanumeric(c) || c == '_'; }
bool IsActionCharacter(char c) {
  return IsWordCharacter(c) || std::string_view("?!.-'").find(c) != std::string_view::npos;
}
bool IsNumberCharacter(char c) {
  return IsWordCharacter(c) || std::string_view("+-./").find(c) != std::string_view::npos;
}

bool IsOneOf(std::string_view word, std::initializer_list<std::string_view> words) {
  return std::ranges::find(words, word) != words.end();
}

// Whether `rest`, where parsing failed, begins with an operator of the logics that
// model checkers take: as in P>=0.9 [...], F "goal" or "up" U "down".
bool IsTemporalLogic(std::string_view rest) {
  const auto skip = [&](std::string_view characters) {
    rest.remove_prefix(std::min(rest.find_first_not_of(characters), rest.size()));
  };
  skip(": \t\r\n");  // PRISM's properties may have a name and a colon before them.
  std::string_view word(rest.begin(), std::ranges::find_if_not(rest, IsWordCharacter));
  rest.remove_prefix(word.size());
  skip(" \t\r\n");
  if (rest.empty()) return false;
  if (IsOneOf(word, {"F", "G", "X", "U", "W", "AF", "AG", "AX", "EF", "EG", "EX"})) {
    return std::string_view("&|):").find(rest[0]) == std::string_view::npos;
  }
  if (word.ends_with("min") || word.ends_with("max")) word.remove_suffix(3);
  return IsOneOf(word, {"P", "R", "S", "T", "LRA", "A", "E", "filter", "multi"}) &&
         std::string_view("=<>{[(").find(rest[0]) != std::string_view::npos;
}

// Keeps its own stack, with a frame for each construct that is still open.
class Parser {
 public:
  Parser(std::string_view text, std::string_view name) : text_(text), rest_(text), name_(name) {
    if (rest_.starts_with("\xEF\xBB\xBF")) text_ = rest_ = rest_.substr(3);
  }

  Formula Parse() && {
    frames_.push_back({Construct::kWhole});
    while (!frames_.empty()) {
      std::optional<FormulaId> operand = ReadOperand();
      while (operand && !frames_.empty()) operand = Continue(*operand);
    }
    return FormulaAccess::Wrap(std::move(graph_), result_);
  }

 private:
  enum class Construct { kWhole, kParentheses, kDefinition, kLetBody, kEntry };
  struct Frame {
    Construct construct;
    FormulaNode step = {};  // Of an entry, its step so far; of a `let`, just the name.
    std::vector<FormulaId> disjuncts = {};
    std::vector<FormulaId> conjuncts = {};
    std::size_t negations = 0;  // Before the operand that is being read.
    Rational total_weight = {};
  };

  [[noreturn]] void Fail(std::string_view at, const std::string& cause,
                         ErrorKind kind = ErrorKind::kBadInput) const {
    const std::string_view before = text_.substr(0, text_.size() - at.size());
    const auto line = static_cast<std::size_t>(std::ranges::count(before, '\n')) + 1;
    const std::string_view in_line = before.substr(before.rfind('\n') + 1);
    const auto characters =
        std::ranges::count_if(in_line, [](char c) { return (c & 0xC0) != 0x80; });
    throw Error(kind, cause, {std::string(name_), line, static_cast<std::size_t>(characters) + 1});
  }

  void RefuseTemporalLogic(std::string_view at) const {
    if (!IsTemporalLogic(at)) return;
    Fail(at,
         "this looks like PCTL or LTL, which is not this logic; formulas here speak of single "
         "steps, as in <send>{\"ok\": 0.9}, so give properties of paths to PRISM or Storm");
  }

  [[noreturn]] void Expected(std::string_view what) const {
    RefuseTemporalLogic(rest_);
    Fail(rest_, Cat("expected ", what, ", but found ",
                    rest_.empty() ? "the end" : Mention(rest_.substr(0, 12))));
  }

  void SkipBlanks() {
    rest_.remove_prefix(std::min(rest_.find_first_not_of(" \t\r\n"), rest_.size()));
  }

  bool Take(char c) {
    SkipBlanks();
    if (!rest_.starts_with(c)) return false;
    rest_.remove_prefix(1);
    return true;
  }

  void Expect(char c, std::string_view what) {
    if (!Take(c)) Expected(what);
  }

  std::string_view TakeWhile(bool (*belongs)(char)) {
    SkipBlanks();
    const std::string_view word(rest_.begin(), std::ranges::find_if_not(rest_, belongs));
    rest_.remove_prefix(word.size());
    return word;
  }

  // Runs a reader from elsewhere, and gives its errors the place where it began.
  template <class Read>
  auto Located(Read read) {
    SkipBlanks();
    const std::string_view start = rest_;
    try {
      return read();
    } catch (const Error& error) {
      Fail(start, error.cause(), error.kind());
    }
  }

  std::optional<std::string> TakeQuoted() {
    SkipBlanks();
    if (!rest_.starts_with('"')) return std::nullopt;
    return Located([&] { return Unquote(rest_); });
  }

  void Open(Construct construct, FormulaNode step = {}) {
    if (frames_.size() > kDeepestNesting) {
      Fail(rest_, Cat("the nesting is past the limit of ", kDeepestNesting), ErrorKind::kTooLarge);
    }
    frames_.push_back({construct, std::move(step)});
  }

  // Only the '*' tells a weight from a name.
  bool IsAtWeight() {
    const std::string_view start = rest_;
    const bool is_weight = !TakeWhile(IsNumberCharacter).empty() && Take('*');
    rest_ = start;
    return is_weight;
  }

  void ReadWeight(Frame& frame) {
    SkipBlanks();
    if (!IsAtWeight()) Expected("a weight and '*'");
    const std::string_view at = rest_;
    const Rational weight = Located([&] { return Rational::Parse(TakeWhile(IsNumberCharacter)); });
    if (weight <= 0) Fail(at, "a weight must be above 0");
    frame.total_weight = frame.total_weight + weight;
    if (frame.total_weight > 1) Fail(at, "the weights of this modality add up to more than 1");
    frame.step.weights.push_back(weight);
    Take('*');
  }

  // Returns whether another formula follows between the braces.
  bool ContinueEntry(Frame& frame) {
    if (frame.step.is_weighted() && Take('+')) {
      ReadWeight(frame);
      return true;
    }
    Expect(':',
           frame.step.is_weighted() ? "'+', or ':' and a probability" : "':' and a probability");
    frame.step.thresholds.push_back(
        Located([&] { return Rational::Parse(TakeWhile(IsNumberCharacter)); }));
    if (!Take(',')) {
      Expect('}', frame.step.is_weighted() ? "'}'" : "',' or '}'");
      return false;
    }
    SkipBlanks();
    if (frame.step.is_weighted() || IsAtWeight())
      Fail(rest_, "a weighted sum must be the only entry of its modality");
    return true;
  }

  std::string ReadAction() {
    const std::optional<std::string> quoted = TakeQuoted();
    return quoted ? *quoted : std::string(TakeWhile(IsActionCharacter));
  }

  // What stands between < and >. Without a number, "rate" is an action like any other.
  FormulaNode ReadModality() {
    FormulaNode step = {Operator::kStep, ReadAction()};
    SkipBlanks();
    if (step.name != "rate" || rest_.empty() || !IsNumberCharacter(rest_[0])) return step;
    const std::string_view at = rest_;
    step.rate = Located([&] { return Rational::Parse(TakeWhile(IsNumberCharacter)); });
    if (step.rate <= 0) Fail(at, "a rate must be above 0");
    step.name = ReadAction();
    return step;
  }

  // Returns nothing if it only began an operand.
  std::optional<FormulaId> ReadOperand() {
    if (Take('!')) {
      ++frames_.back().negations;
    } else if (Take('(')) {
      Open(Construct::kParentheses);
    } else if (Take('<')) {
      FormulaNode step = ReadModality();
      Expect('>', "'>' after the action, which needs quotes if its name is unusual");
      Expect('{', "'{'");
      if (Take('}')) return graph_.Add(std::move(step));
      Open(Construct::kEntry, std::move(step));
      if (IsAtWeight()) ReadWeight(frames_.back());
    } else if (const std::optional<std::string> label = TakeQuoted()) {
      return graph_.Add({Operator::kLabel, *label});
    } else {
      return ReadWord();
    }
    return std::nullopt;
  }

  std::optional<FormulaId> ReadWord() {
    const std::string_view start = rest_;
    const std::string_view word = TakeWhile(IsWordCharacter);
    if (word.empty()) Expected("a formula");
    if (word == "true") return graph_.Add({Operator::kAnd});
    if (word == "false") return graph_.Add({Operator::kOr});
    if (word == "let") {
      SkipBlanks();
      const std::string_view at = rest_;
      const std::string_view name = TakeWhile(IsWordCharacter);
      if (name.empty() || name == "true" || name == "false" || name == "let" || name == "in") {
        Fail(at, "expected a name after 'let'");
      }
      Expect('=', "'='");
      Open(Construct::kDefinition, {.name = std::string(name)});
      return std::nullopt;
    }
    const auto bound = bindings_.find(word);
    if (bound == bindings_.end() || bound->second.empty()) {
      RefuseTemporalLogic(start);
      Fail(start, Cat(Mention(word), " is not defined by any 'let'; a label needs double quotes"));
    }
    return bound->second.back();
  }

  FormulaId Join(Operator op, std::vector<FormulaId>& operands) {
    std::vector<FormulaId> taken = std::exchange(operands, {});
    return taken.size() == 1 ? taken[0] : graph_.Add({.op = op, .children = std::move(taken)});
  }

  // Takes a finished operand. Returns the next one, if that finished a construct.
  std::optional<FormulaId> Continue(FormulaId operand) {
    Frame& frame = frames_.back();
    for (; frame.negations > 0; --frame.negations) {
      operand = graph_.Add({.op = Operator::kNot, .children = {operand}});
    }
    frame.conjuncts.push_back(operand);
    if (Take('&')) return std::nullopt;
    frame.disjuncts.push_back(Join(Operator::kAnd, frame.conjuncts));
    if (Take('|')) return std::nullopt;
    return Close(frame, Join(Operator::kOr, frame.disjuncts));
  }

  std::optional<FormulaId> Close(Frame& frame, FormulaId value) {
    switch (frame.construct) {
      case Construct::kWhole:
        if (!rest_.empty()) Expected("'&', '|' or the end");
        result_ = value;
        break;
      case Construct::kParentheses:
        Expect(')', "')'");
        break;
      case Construct::kDefinition:
        if (const std::string_view at = rest_; TakeWhile(IsWordCharacter) != "in") {
          rest_ = at;
          Expected("'in'");
        }
        bindings_[frame.step.name].push_back(value);
        frame.construct = Construct::kLetBody;
        return std::nullopt;
      case Construct::kLetBody:
        bindings_[frame.step.name].pop_back();
        break;
      case Construct::kEntry:
        frame.step.children.push_back(value);
        if (ContinueEntry(frame)) return std::nullopt;
        value = graph_.Add(std::move(frame.step));
        break;
    }
    frames_.pop_back();
    return value;
  }

  std::string_view text_;
  std::string_view rest_;
  std::string_view name_;
  FormulaGraph graph_;
  FormulaId result_ = 0;
  std::vector<Frame> frames_;
  std::map<std::string, std::vector<FormulaId>, std::less<>> bindings_;  // The innermost last.
};

}  // namespace

bool IsPlainAction(std::string_view name) { return std::ranges::all_of(name, IsActionCharacter); }

}  // namespace internal

Formula Formula::Parse(std::string_view text, std::string_view name) {
  if (text.size() > internal::kLongestFormula) {
    throw Error(ErrorKind::kTooLarge, "the formula is past the limit of 2 GiB",
                {std::string(name)});
  }
  return internal::Guarded([&] { return internal::Parser(text, name).Parse(); });
}

}  // namespace epsim
