#include "model/io/reading.h"

#include <algorithm>

#include "base/number/fraction.h"
#include "base/strings.h"
#include "base/tables.h"
#include "model/storm_valuations.h"

namespace epsim::internal {
namespace {

constexpr std::size_t kFewestBytesPerEntry = 4;
constexpr std::size_t kBytesPerState = 24;
constexpr std::size_t kBytesPerName = 64;
constexpr std::size_t kMostCachedRewards = 4096;

RowRule RowRuleOf(Format format, const ReadOptions& options) {
  if (format == Format::kPa) return RowRule::kAsWritten;
  return options.subdistributions ? RowRule::kFullOrLess : RowRule::kFull;
}

// Whether a value that is no number has a variable in it.
bool IsExpression(std::string_view text) {
  for (const char* const special : {"nan", "inf"}) {
    if (HasSubstring(Lowered(text), special)) return false;
  }
  for (std::size_t i = 0; i < text.size(); ++i) {
    const bool follows_number = i > 0 && (IsDigit(text[i - 1]) || text[i - 1] == '.');
    if (IsAsciiLetter(text[i])) return !follows_number;
  }
  return false;
}

// Runs `read`. If `text` is no number, names the kind of model that has such values.
template <class Read>
auto ReadValue(std::string_view text, std::string_view what, bool may_be_foreign, Read read) {
  if (text.empty()) Fields(text).RefuseInstead(what);
  try {
    return read();
  } catch (const Error& error) {
    if (error.kind() != ErrorKind::kBadInput || !may_be_foreign) throw;
    const std::string evidence = Cat(Mention(text), " is not a number");
    if (text.starts_with('[')) RefuseModel(ForeignModel::kInterval, evidence);
    if (IsExpression(text)) RefuseModel(ForeignModel::kParametric, evidence);
    if (text.starts_with('(') && text.find(',') != std::string_view::npos) {
      RefuseModel(ForeignModel::kInterval, evidence);
    }
    throw;
  }
}

}  // namespace

std::string UnnamedReward(std::size_t index, const std::set<std::string>& names) {
  while (names.contains(UnnamedReward(index))) ++index;
  return UnnamedReward(index);
}

Reading::Reading(std::string name, Format format, const ReadOptions& options, Context& context)
    : name_(std::move(name)),
      format_(format),
      options_(options),
      context_(context),
      draft_(options.numbers, RowRuleOf(format, options), context),
      name_memory_(context) {
  if (options.normalize) draft_.probabilities().NormalizeRows();
}

void Reading::Warn(std::string_view message) const {
  if (options_.warn) options_.warn(Cat(Printable(name_), ": ", message));
}

void Reading::WarnAt(std::size_t line, std::string_view message) const {
  if (options_.warn) options_.warn(Cat(Printable(name_), ":", line, ": ", message));
}

void Reading::RefuseRow(const Error& error, const std::string& state) const {
  if (error.kind() != ErrorKind::kBadInput) throw Error(error);
  std::string cause = Cat("in state ", state, ", ", error.cause());
  std::vector<Option> helpful = error.options();
  if (may_be_ctmc_ && HasSubstring(cause, "sum to")) {
    cause += "; if they are rates, read the file as a CTMC";
    helpful.push_back(Option::kCtmc);
  }
  if (!options_.normalize) {
    cause += "; if they were rounded, normalize the rows";
    helpful.push_back(Option::kNormalize);
  }
  throw Error(ErrorKind::kBadInput, cause, {}, helpful);
}

void Reading::Reserve(std::size_t choices, std::size_t entries, const Input& input) {
  const std::size_t most = input.size_hint() / kFewestBytesPerEntry;
  draft_.Reserve(std::min(choices, most), std::min(entries, most));
}

void Reading::SetStateCount(std::uint64_t count, std::uint64_t bytes) {
  RequirePlausible(count, "states", bytes);
  const Reservation trial(context_, count * kBytesPerState);
  state_count_ = count;
}

void Reading::RequireNoNegativeRate(std::string_view text) const {
  if (const Rational rate = ReadNumber(text, options_.numbers).value; rate < 0)
    RefuseNegativeRate(rate);
}

Rational Reading::ExitRate(std::string_view text) {
  const WrittenNumber rate =
      ReadValue(text, "an exit rate", true, [&] { return ReadNumber(text, options_.numbers); });
  if (rate.value < 0) RefuseNegativeRate(rate.value);
  if (rate.error > 0 && rate.value > 0)
    draft_.probabilities().NoteError(rate.error * UpperBound(1 / rate.value));
  return rate.value;
}

ValueId Reading::ReadProbability(std::string_view text) {
  if (is_ctmc_ && text.starts_with('-')) RequireNoNegativeRate(text);
  return ReadValue(text, is_ctmc_ ? "a rate" : "a probability", format_ != Format::kPa,
                   [&] { return draft_.probabilities().Read(text); });
}

Rational Reading::RewardValue(std::string_view text) {
  if (const auto known = reward_values_.find(text); known != reward_values_.end()) {
    return known->second;
  }
  Rational value = ReadValue(text, "a reward", format_ != Format::kPa,
                             [&] { return ReadNumber(text, options_.numbers).value; });
  draft_.Hold(value);
  if (reward_values_.size() == kMostCachedRewards) reward_values_.clear();
  reward_values_.emplace(std::string(text), value);
  return value;
}

std::uint32_t Reading::DeclareReward(std::string_view name) {
  const std::uint32_t structure = draft_.RewardId(name);
  if (structure >= kMostRewardStructures) {
    RefusePastLimit("the number of reward structures", kMostRewardStructures);
  }
  return structure;
}

void Reading::AddExpectedReward(std::uint32_t structure, ChoiceId choice, Entries row,
                                std::span<const Rational> rewards) {
  context_.Poll(row.size());
  const Rational before = draft_.reward(structure).OfChoice(choice);
  const bool uniform =
      !rewards.empty() && std::ranges::count(rewards, rewards[0]) == std::ssize(row);
  if (uniform && rewards[0] == Rational()) return;
  if (uniform && before == Rational() && draft_.probabilities().all_full()) {
    return draft_.SetChoiceReward(choice, structure, rewards[0]);
  }
  const Rational sum = WeightedSum(before, row, rewards);
  draft_.Hold(sum);
  draft_.SetChoiceReward(choice, structure, sum);
}

Rational Reading::MeanReward(Entries parallel, std::span<const Rational> rewards) {
  if (std::ranges::count(rewards, rewards[0]) == std::ssize(rewards)) return rewards[0];
  Rational mass;
  for (const Entry entry : parallel) mass = mass + draft_.probabilities()[entry.value];
  Rational mean = WeightedSum(Rational(), parallel, rewards) / mass;
  draft_.Hold(mean);
  return mean;
}

Rational Reading::WeightedSum(Rational sum, Entries row, std::span<const Rational> rewards) {
  for (std::size_t i = 0; i < row.size(); ++i) {
    sum = sum + draft_.probabilities()[row[i].value] * rewards[i];
    context_.Poll(Denominator(sum).BitLength());
  }
  return sum;
}

void Reading::MarkInitial(StateId state) { AddLabel(state, draft_.Label(kInitLabel)); }

void Reading::AddLabel(StateId state, std::uint32_t label) {
  draft_.AddLabel(state, label);
  if (draft_.label_name(label) == kInitLabel) initial_states_.push_back(state);
}

void Reading::NameState(StateId state, std::string name) {
  const std::size_t count = std::max(state_names_.size(), std::size_t{state} + 1);
  name_memory_.Resize(name_memory_.bytes() + name.size() +
                      (count - state_names_.size()) * kBytesPerName);
  state_names_.resize(count);
  state_names_[state] = std::move(name);
}

void Reading::RespellValuations() {
  draft_.SetVariables(RespellStormValuations(state_names_, context_));
}

void Reading::KeepNamesIfDistinct() {
  if (state_names_.empty()) return;
  HashSet<std::string_view> distinct;
  distinct.reserve(state_names_.size());
  for (const std::string& name : state_names_) {
    if (!name.empty()) distinct.insert(name);
    context_.Poll();
  }
  if (distinct.size() == state_count_) return draft_.SetStateNames(std::move(state_names_));
  Warn("not every state has a name of its own, so all go by their numbers");
}

Model Reading::Finish() && {
  KeepNamesIfDistinct();
  if (drops_action_names_ && !is_timed_) {
    Warn(
        "the action names of a Markov chain, or of single transitions, are left out, so they are "
        "not observed; if they matter, declare the model an MDP with named choices");
  }
  std::ranges::sort(initial_states_);
  initial_states_.erase(std::unique(initial_states_.begin(), initial_states_.end()),
                        initial_states_.end());
  for (const StateId state : initial_states_) {
    draft_.AddEntry(state, Probability("1"));
    draft_.CloseInitial();
  }
  const bool loops_by_format = format_ == Format::kPrism || format_ == Format::kStorm;
  if (options_.deadlocks == Deadlocks::kStuck) {
    draft_.UnloopDeadlocks();
  } else if (options_.deadlocks == Deadlocks::kLoop || loops_by_format) {
    draft_.LoopDeadlocks(state_count_, is_timed_ || draft_.has_delays());
  }
  return std::move(draft_).Finish(state_count_);
}

void RefuseState(StateId state, std::size_t count) {
  Refuse("there is no state ", state, ", as the model has ", count,
         " states, numbered from 0; correct the number or the count");
}

std::uint64_t ReadSamples(std::string_view text) {
  if (text.empty()) Refuse("a count is missing");
  const Rational count = ReadNumber(text, NumberRule::kLiteral).value;
  if (count < 0) Refuse("the count ", Mention(text), " is negative");
  if (Denominator(count) != 1) Refuse("the count ", Mention(text), " is not a whole number");
  if (count > kMostSamples) RefusePastLimit("the count", kMostSamples);
  return static_cast<std::uint64_t>(WordsOf(count).numerator);
}

void RequirePromised(std::size_t promised, std::size_t found, std::string_view things,
                     std::size_t line) {
  if (promised == found) return;
  throw Error(ErrorKind::kBadInput,
              Cat("the header promises ", promised, " ", things, ", but the file has ", found,
                  found < promised ? "; if it was cut short, export it again, else" : ";",
                  " correct the count"),
              {.line = line});
}

}  // namespace epsim::internal
