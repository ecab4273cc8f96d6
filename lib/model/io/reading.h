// What all readers share while they fill in one model.
#ifndef EPSIM_MODEL_IO_READING_H_
#define EPSIM_MODEL_IO_READING_H_

#include <cstddef>
#include <cstdint>
#include <set>
#include <span>
#include <string>
#include <string_view>
#include <type_traits>
#include <vector>

#include "epsim/io.h"
#include "model/draft.h"
#include "model/io/streams/input.h"
#include "model/io/word_cache.h"

namespace epsim::internal {

// How DRN and .aut files spell the unnamed action.
inline constexpr std::string_view kNoAction = "__NOLABEL__";

// The name of a reward structure that has none: its position, counted from 1.
inline std::string UnnamedReward(std::size_t index) { return Cat(index + 1); }

// The same, or the next number that is not among the `names` of other structures.
std::string UnnamedReward(std::size_t index, const std::set<std::string>& names);

class Reading {
 public:
  // `name` stands for the model in warnings.
  Reading(std::string name, Format format, const ReadOptions& options, Context& context);

  const ReadOptions& options() const { return options_; }

  Draft& draft() { return draft_; }
  Context& context() { return context_; }
  void Warn(std::string_view message) const;
  void WarnAt(std::size_t line, std::string_view message) const;

  // Makes room for what a header promises, as far as the file's size bears it out.
  void Reserve(std::size_t choices, std::size_t entries, const Input& input);

  std::size_t state_count() const { return state_count_; }
  // Throws unless `bytes` of input and the memory budget justify so many states.
  void SetStateCount(std::uint64_t count, std::uint64_t bytes);

  ValueId Probability(std::string_view text) {
    return recent_probabilities_.Get(text, [this](auto word) { return ReadProbability(word); });
  }
  // The same, for a caller that remembers recent texts itself.
  ValueId ReadProbability(std::string_view text);

  // The same for a rate, which has no residue below 0.
  ValueId Rate(std::string_view text) {
    if (text.starts_with('-')) RequireNoNegativeRate(text);
    return Probability(text);
  }
  // One that is written apart from the probabilities of its jumps.
  Rational ExitRate(std::string_view text);

  // From now on, every row is a delay, and every probability a rate.
  void ReadAsCtmc() { is_ctmc_ = is_timed_ = true; }
  // For any other file in continuous time.
  void ReadAsTimed() { is_timed_ = true; }
  // For a format whose files may be CTMCs without saying so.
  void AdviseCtmc() { may_be_ctmc_ = true; }

  // As Draft::CloseChoice, but a refusal names the state, as `name_of` has it, and the remedy.
  template <class NameOf>
  ChoiceId CloseChoice(StateId source, ActionId action, const NameOf& name_of) {
    return InRowOf(name_of, [&] {
      return is_ctmc_ ? draft_.CloseRates(source) : draft_.CloseChoice(source, action);
    });
  }
  ChoiceId CloseChoice(StateId source, ActionId action) {
    return CloseChoice(source, action, [source] { return Cat(source); });
  }
  // Likewise for anything else that adds up a row.
  template <class NameOf, class Sum>
  std::invoke_result_t<Sum> InRowOf(const NameOf& name_of, const Sum& sum) {
    try {
      return sum();
    } catch (const Error& error) {
      RefuseRow(error, name_of());
    }
  }

  Rational RewardValue(std::string_view text);
  // Declares the structure, and returns its number in the draft.
  std::uint32_t DeclareReward(std::string_view name);
  // Gives `choice` the expectation of `rewards`, one for each entry of `row`.
  void AddExpectedReward(std::uint32_t structure, ChoiceId choice, Entries row,
                         std::span<const Rational> rewards);
  // The one reward that does for all of `parallel`, which are transitions to one
  // target with some mass among them: the mean of theirs, weighted by probability.
  Rational MeanReward(Entries parallel, std::span<const Rational> rewards);

  // Labels the state "init", and makes it initial.
  void MarkInitial(StateId state);
  // Knows that "init" is special.
  void AddLabel(StateId state, std::uint32_t label);

  const std::vector<StateId>& initial_states() const { return initial_states_; }

  void NameState(StateId state, std::string name);
  // Once all are named: turns Storm's spelling of valuations into that of the other formats.
  void RespellValuations();

  // Says that the file names actions which the model does not keep. Finish warns of that.
  void DropActionNames() { drops_action_names_ = true; }

  Model Finish() &&;

 private:
  [[noreturn]] void RefuseRow(const Error& error, const std::string& state) const;
  Rational WeightedSum(Rational sum, Entries row, std::span<const Rational> rewards);
  void KeepNamesIfDistinct();
  void RequireNoNegativeRate(std::string_view text) const;

  std::string name_;
  Format format_;
  const ReadOptions& options_;
  Context& context_;
  Draft draft_;
  std::size_t state_count_ = 0;
  WordCache<ValueId> recent_probabilities_;
  HashMap<std::string, Rational> reward_values_;
  std::vector<StateId> initial_states_;
  std::vector<std::string> state_names_;
  Reservation name_memory_;
  bool drops_action_names_ = false;
  bool is_ctmc_ = false;
  bool is_timed_ = false;
  bool may_be_ctmc_ = false;
};

[[noreturn]] void RefuseState(StateId state, std::size_t count);

[[gnu::always_inline]] inline StateId ReadState(Fields& fields, std::size_t count) {
  const StateId state = fields.Natural("the number of a state");
  if (state >= count) RefuseState(state, count);
  return state;
}

// A whole number from 0 to kMostSamples, however it is written.
std::uint64_t ReadSamples(std::string_view text);

// Throws, blaming `line`, unless a header's count is right.
void RequirePromised(std::size_t promised, std::size_t found, std::string_view things,
                     std::size_t line);

}  // namespace epsim::internal

#endif  // EPSIM_MODEL_IO_READING_H_
