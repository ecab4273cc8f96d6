// A model under construction: what every reader and builder fills in.
#ifndef EPSIM_MODEL_DRAFT_H_
#define EPSIM_MODEL_DRAFT_H_

#include <cstddef>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "base/context.h"
#include "base/interner.h"
#include "model/model_data.h"
#include "model/probabilities.h"

namespace epsim::internal {

// Pieces may come in any order. The caller keeps every state below the count
// that it gives to Finish. Errors carry no location; readers add theirs.
class Draft {
 public:
  Draft(NumberRule numbers, RowRule rows, Context& context)
      : context_(context), memory_(context), probabilities_(numbers, rows, context) {}

  void Reserve(std::size_t choices, std::size_t entries);

  Probabilities& probabilities() { return probabilities_; }
  ActionId Action(std::string_view name) { return Intern(actions_, name); }
  std::uint32_t Label(std::string_view name) { return Intern(labels_, name); }
  const std::string& label_name(std::uint32_t label) const { return labels_[label]; }
  // Declares the structure. The reference holds until another is declared.
  // Its choices are numbered as CloseChoice returned them.
  RewardStructure& Reward(std::string_view name) { return data_.rewards[RewardId(name)]; }
  // Declares it too, and returns a number that holds for good.
  std::uint32_t RewardId(std::string_view name);
  const RewardStructure& reward(std::uint32_t structure) const { return data_.rewards[structure]; }
  // Counts a new reward value against the memory budget.
  void Hold(const Rational& value);

  // The choices so far, numbered as CloseChoice returned them.
  const Graph& graph() const { return data_.graph; }
  std::span<const StateId> sources() const { return sources_; }

  // A choice is made of the entries added since the last one was closed.
  void AddEntry(StateId target, ValueId value) { data_.graph.AddEntry({target, value}); }
  Entries open_entries() { return data_.graph.open_entries(); }
  void DropOpenEntries() { data_.graph.KeepOpenEntries(0); }
  ChoiceId CloseChoice(StateId source, ActionId action);
  // Each makes a delay of them. For the first they are probabilities, and for the second rates.
  // Finish settles the delays of each state, and drops one whose exit rate is 0.
  ChoiceId CloseDelay(StateId source, const Rational& exit_rate);
  ChoiceId CloseRates(StateId source);
  Rational ExitRateOf(ChoiceId choice) const {
    return graph().rate(choice) == kNoDelay ? 0 : rates_[graph().rate(choice) - 1];
  }
  // Makes the open entries an initial distribution instead.
  void CloseInitial();

  ChoiceId AddChoice(StateId source, const Choice& choice);
  void AddLabel(StateId state, std::uint32_t label);
  void SetStateReward(StateId state, std::string_view structure, const Rational& value);
  void SetStateReward(StateId state, std::uint32_t structure, const Rational& value);
  void SetChoiceReward(ChoiceId choice, std::uint32_t structure, const Rational& value);
  // The choice's probabilities must be counts over this number, unless it is 0.
  void SetSamples(ChoiceId choice, std::uint64_t samples);
  void SetIsLog(bool is_log) { data_.is_log = is_log; }
  void SetFrontier(std::shared_ptr<const Frontier> frontier) {
    data_.frontier = std::move(frontier);
  }
  void AddInitial(Distribution normalized);
  void AddToAlphabet(std::string_view name) { data_.declared_alphabet.emplace_back(name); }
  void SetStateNames(std::vector<std::string> names) { data_.state_names = std::move(names); }
  // Finish drops them unless the name of every state has a value for each.
  void SetVariables(std::vector<std::string> names) { data_.variables = std::move(names); }
  // For a model made from others, whose numbers had been rounded.
  void InheritRounding(const Rational& rounding) { data_.rounding = data_.rounding + rounding; }

  bool has_delays() const { return rates_.size() > 0; }
  // Gives every choice so far the unnamed action.
  void ForgetActions();
  // Gives each state without a choice a self-loop and the label "deadlock". In continuous time,
  // that is a delay of rate 1.
  void LoopDeadlocks(std::size_t state_count, bool is_timed);
  // Removes the self-loops of the states labelled "deadlock".
  void UnloopDeadlocks();

  // RollBack takes back the choices, labels and reward structures that a call
  // had added since the mark when it threw.
  struct Mark {
    std::size_t choices;
    std::size_t labels;
    std::size_t rewards;
    bool all_full;
  };
  Mark mark() const {
    return {sources_.size(), labels_.size(), data_.rewards.size(), probabilities_.all_full()};
  }
  void RollBack(const Mark& mark);

  // If memory runs out, the draft holds the same model as before; its choices may be renumbered.
  Model Finish(std::size_t state_count) &&;

 private:
  void Account();
  void Charge(std::size_t bytes);
  std::uint32_t Intern(Interner<std::string>& names, std::string_view name);
  void SetAt(std::vector<Rational>& values, std::size_t index, const Rational& value);
  ChoiceId Close(StateId source, std::size_t length, Heading heading);
  Heading HeadingOfDelay(const Rational& exit_rate);
  Choice DelayAt(ChoiceId choice) const;
  void SettleDelays(std::size_t state_count);
  void SortChoices(const std::vector<ChoiceId>& first);
  std::vector<std::uint32_t> SetOfLink(LabelSetId link) const;

  Context& context_;
  Reservation memory_;
  std::size_t other_bytes_ = 0;   // Of names, rewards and initial distributions.
  ModelData data_;                // Its graph has choices, but no states until Finish.
  std::vector<StateId> sources_;  // By choice; kNone for one that was removed.
  Probabilities probabilities_;
  Interner<std::string> actions_;
  Interner<std::string> labels_;
  Interner<Rational> rates_;  // By RateId, less 1.
  Interner<std::string> reward_names_;
  // Labels in the order given, as chains: link 0 is the empty set, and link
  // i + 1 is the set of links_[i].first with the label links_[i].second.
  Interner<std::pair<LabelSetId, std::uint32_t>> links_;
  std::vector<LabelSetId> link_of_state_;
};

}  // namespace epsim::internal

#endif  // EPSIM_MODEL_DRAFT_H_
