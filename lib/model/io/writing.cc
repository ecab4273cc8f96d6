#include "model/io/writing.h"

#include <algorithm>
#include <cmath>
#include <locale>
#include <sstream>

#include "base/advice.h"
#include "base/interner.h"
#include "base/number/decimal.h"
#include "base/tables.h"

namespace epsim::internal {
namespace {

constexpr std::size_t kBytesPerFlush = std::size_t{64} << 10;
constexpr std::size_t kMostPlaces = 30;

}  // namespace

void TextOutput::EndLine() {
  if (column() >= kLongestLine) {
    throw Error(ErrorKind::kTooLarge, Cat("a line would be past the limit of ", kLongestLine,
                                          " bytes; write a .umb or .drn file instead"));
  }
  buffer_ += '\n';
  if (buffer_.size() >= kBytesPerFlush) Flush();
  line_start_ = buffer_.size();
}

void TextOutput::Flush() {
  context_.Poll(buffer_.size());
  sink_(buffer_);
  buffer_.clear();
}

std::string FractionText(const Rational& value) {
  std::string text = value.ToString();
  // A long integer would count as a rounded decimal.
  if (Denominator(value) == 1 && text.size() >= kDigitsOfLongDecimal) text += "/1";
  if (text.size() > kMostDigits) {
    throw Error(ErrorKind::kTooLarge,
                Cat("a number is past the limit of ", kMostDigits, " digits; round it"));
  }
  return text;
}

std::optional<std::string> DecimalText(const Rational& value) {
  Integer scale = 1;
  for (std::size_t places = 0; places <= kMostPlaces; ++places, scale = scale * 10) {
    if (scale % Denominator(value) != 0) continue;
    std::string text = Abs(FloorTimes(value, scale)).ToString();
    if (text.size() > 2 * kMostPlaces) break;
    if (text.size() <= places) text.insert(0, places + 1 - text.size(), '0');
    if (places > 0) text.insert(text.size() - places, ".");
    if (value < Rational()) text.insert(0, "-");
    if (ReadNumber(text, NumberRule::kSimplest).value != value) break;
    return text;
  }
  return std::nullopt;
}

std::string NumberText(const Rational& value) {
  return DecimalText(value).value_or(FractionText(value));
}

double NearestDouble(const Rational& value) {
  double nearest = value.ToDouble();
  // Parsing rounds correctly, so a short decimal is its double's shortest.
  if (const std::optional<std::string> text = DecimalText(value)) {
#ifdef __cpp_lib_to_chars
    std::from_chars(text->data(), text->data() + text->size(), nearest);
#else
    std::istringstream stream(*text);
    stream.imbue(std::locale::classic());
    if (double parsed = 0; stream >> parsed) nearest = parsed;
#endif
  }
  if (value != Rational() && !std::isnormal(nearest)) {
    throw Error(ErrorKind::kUnsupported,
                Cat("the number ", Mention(value.ToString()),
                    " is outside the range of doubles; write exact numbers instead"),
                {}, {Option::kExactNumbers});
  }
  return nearest;
}

std::string NumberTexts::Spell(const Rational& value) const {
  return doubles_ ? ShortestDecimal(NearestDouble(value)) : NumberText(value);
}

bool IsPrintable(std::string_view text) { return Printable(text) == text; }

void Writing::WriteText(const std::filesystem::path& path,
                        const std::function<void(TextOutput&)>& write) {
  files_.Write(path, [&](const Sink& file) {
    WriteCompressed(CompressionOf(path.string()), file, [&](const Sink& sink) {
      TextOutput out(sink, context_);
      write(out);
      out.Flush();
    });
  });
}

void Writing::LayOutDelays(DelayLayout layout) {
  if (!model_.HasDelays()) return;
  const ModelData& model = DataOf(model_);
  laid_out_ = model;
  Graph& graph = laid_out_.graph = Graph();
  Interner<Rational> values;
  std::vector<ChoiceId> origins;
  StateId racing = kNone;
  for (const StateId state : model.graph.states()) {
    const ChoiceId first = graph.choice_count();
    origins.insert(origins.end(), model.graph.choices(state).begin(),
                   model.graph.choices(state).end());
    if (origins.size() == first && layout.has_empty_rows) origins.push_back(kNone);
    if (layout.comes_first && origins.size() > first + 1 &&
        model.graph.rate(origins.back()) != kNoDelay) {
      std::rotate(origins.begin() + first, origins.end() - 1, origins.end());
      racing = std::min(racing, state);
    }
    for (const ChoiceId choice : std::span(origins).subspan(first)) {
      const Rational scale =
          layout.has_rates && model.graph.rate(choice) != kNoDelay ? model.ExitRateOf(choice) : 1;
      for (const auto [target, value] : choice == kNone ? Entries() : model.graph.entries(choice))
        graph.AddEntry({target, values.Intern(model.values[value] * scale)});
      graph.CloseChoice(choice == kNone ? Heading{0} : model.graph.heading(choice));
    }
    graph.AddState(model.graph.label(state), first, graph.choice_count());
    context_.Poll(8 * graph.Width(state));
  }
  if (racing != kNone)
    Warn(Cat("state ", racing,
             " has a delay beside a named choice; Storm drops such a delay, as epsim does only if "
             "actions are ignored"));
  laid_out_.values = std::move(values).Take();
  for (const std::size_t i : Ids(model.rewards.size())) {
    std::vector<Rational>& rewards = laid_out_.rewards[i].of_choice;
    rewards.resize(rewards.empty() ? 0 : origins.size());
    for (const ChoiceId choice : Ids(rewards.size()))
      rewards[choice] = model.rewards[i].OfChoice(origins[choice]);
  }
  has_rates_ = layout.has_rates;
  data_ = &laid_out_;
}

void Writing::CannotHold(std::string_view what, std::string_view others) {
  throw Error(ErrorKind::kUnsupported,
              Cat("this format cannot hold ", what, "; write a ", others, " file instead"));
}

bool Writing::IsChain() const {
  return (IsCtmc() || !model_.HasDelays()) &&
         std::ranges::all_of(data_->actions, &std::string::empty) &&
         std::ranges::all_of(graph().states(),
                             [&](StateId s) { return graph().choices(s).size() == 1; });
}

std::optional<StateId> Writing::FirstStuckState() const {
  for (const StateId s : graph().states()) {
    if (graph().choices(s).empty()) return s;
  }
  return std::nullopt;
}

std::vector<Rational> Writing::DistinctNumbers() const {
  Interner<Rational> values;
  for (const Rational& value : data_->values) values.Intern(value);
  for (const Rational& rate : has_rates_ ? std::span<const Rational>() : data_->rates)
    values.Intern(rate);
  for (const RewardStructure& reward : data_->rewards) {
    for (const Rational& value : reward.of_state) values.Intern(value);
    for (const Rational& value : reward.of_choice) values.Intern(value);
  }
  return std::move(values).Take();
}

bool Writing::HasOnlyDecimals() const {
  return std::ranges::all_of(DistinctNumbers(),
                             [](const Rational& v) { return DecimalText(v).has_value(); });
}

std::vector<std::vector<StateId>> Writing::StatesByLabel() const {
  std::vector<std::vector<StateId>> states(data_->labels.size());
  for (const StateId s : graph().states()) {
    for (const std::uint32_t label : data_->label_sets[graph().label(s)])
      states[label].push_back(s);
  }
  return states;
}

void Writing::RequirePlainAutomaton() {
  if (graph().state_count() == 0) CannotHold("a model without states");
  if (!model_.HasFullDistributions()) CannotHold("probabilities that sum to less than 1");
  HashSet<std::string> used;
  used.insert("");
  for (const std::string& action : data_->actions) used.emplace(ChannelOf(action));
  for (const std::string& name : data_->declared_alphabet) {
    if (used.contains(name)) continue;
    return Warn(Cat("names of the alphabet that no action uses, such as ", Mention(name),
                    ", are left out; composing needs them, and a .pa file keeps them"));
  }
}

std::vector<bool> Writing::RequireInitialStates() {
  std::vector<bool> is_initial(graph().state_count());
  for (const Distribution& distribution : data_->initial) {
    if (distribution.size() != 1) {
      CannotHold("an initial distribution over several states", ".pa or .aut");
    }
    is_initial[distribution[0].target] = true;
  }
  const auto label = std::ranges::find(data_->labels, kInitLabel) - data_->labels.begin();
  const auto agrees = [&](StateId s) {
    return is_initial[s] == std::ranges::binary_search(data_->label_sets[graph().label(s)], label);
  };
  if (label != std::ssize(data_->labels) && !std::ranges::all_of(graph().states(), agrees)) {
    Warn("the label 'init' is moved to the initial states; a .pa file keeps the two apart");
  }
  return is_initial;
}

void Writing::RequireNames(std::span<const std::string> names, std::string_view kind,
                           const std::function<bool(std::string_view)>& fits) {
  for (const std::string& name : names) {
    if (!fits(name)) CannotHold(Cat(Mention(name), " as the name of ", kind));
  }
}

void Writing::DropStateNames() {
  if (data_->state_names.empty()) return;
  Warn("the names of the states are left out, and their numbers remain; a .pa file keeps them");
}

void Writing::RequireNoStuckState() const {
  if (const std::optional<StateId> stuck = FirstStuckState()) {
    throw Error(ErrorKind::kUnsupported,
                Cat("this format cannot hold the stuck state ", *stuck, ", which would be read ",
                    "as a loop; write a .pa file instead, or ", kLoopTheDeadlocks),
                {}, {Option::kLoopDeadlocks});
  }
}

void Writing::WarnOfRounding() {
  if (!doubles_) return;
  for (const Rational& value : DistinctNumbers()) {
    context_.Poll();
    const std::string text = ShortestDecimal(NearestDouble(value));
    if (ReadNumber(text, NumberRule::kSimplest).value == value) continue;
    return Warn(Cat("as doubles, numbers such as ", Mention(value.ToString()),
                    " read back slightly changed, so exact answers and certificates do not carry ",
                    "over to this file; keep a .pa file for those"));
  }
}

void Writing::KeepExactNumbers() {
  if (doubles_) Warn("this format keeps exact numbers; doubles are for .tra, .pexp, .drn and .umb");
}

}  // namespace epsim::internal
