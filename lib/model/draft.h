// A model under construction: what every reader and builder fills in.
#ifndef EPSIM_MODEL_DRAFT_H_
#define EPSIM_MODEL_DRAFT_H_

#include <cstddef>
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
      : context_(context), memory_(context), probabilities_(numbers, rows) {}

  void Reserve(std::size_t choices, std::size_t entries);

  Probabilities& probabilities() { return probabilities_; }
  ActionId Action(std::string_view name) { return actions_.Intern(name); }
  std::uint32_t Label(std::string_view name) { return labels_.Intern(name); }
  // Declares the structure. The reference holds until another is declared.
  // Its choices are numbered as CloseChoice returned them.
  RewardStructure& Reward(std::string_view name);

  // A choice is made of the entries added since the last one was closed.
  void AddEntry(StateId target, ValueId value) { data_.graph.AddEntry({target, value}); }
  Entries open_entries() { return data_.graph.open_entries(); }
  ChoiceId CloseChoice(StateId source, ActionId action);
  // Makes the open entries an initial distribution instead.
  void CloseInitial();

  ChoiceId AddChoice(StateId source, const Choice& choice);
  void AddLabel(StateId state, std::uint32_t label);
  void SetStateReward(StateId state, std::string_view structure, const Rational& value);
  void AddInitial(Distribution normalized);
  void AddToAlphabet(std::string_view name) { data_.declared_alphabet.emplace_back(name); }
  void SetStateNames(std::vector<std::string> names) { data_.state_names = std::move(names); }
  // For a model made from others, whose numbers had been rounded.
  void InheritRounding(const Rational& rounding) { data_.rounding = data_.rounding + rounding; }

  // Gives each state without a choice a self-loop and the label "deadlock".
  void LoopDeadlocks(std::size_t state_count);
  // Removes the self-loops of the states labelled "deadlock".
  void UnloopDeadlocks();

  Model Finish(std::size_t state_count) &&;

 private:
  void Account();
  std::vector<ChoiceId> ChoicesInOrder(const std::vector<ChoiceId>& first) const;

  Context& context_;
  Reservation memory_;
  ModelData data_;                // Its graph has choices, but no states until Finish.
  std::vector<StateId> sources_;  // By choice; kNone for one that was removed.
  Probabilities probabilities_;
  Interner<std::string> actions_;
  Interner<std::string> labels_;
  Interner<std::string> reward_names_;
  // Labels in the order given, as chains: link 0 is the empty set, and link
  // i + 1 is the set of links_[i].first with the label links_[i].second.
  Interner<std::pair<LabelSetId, std::uint32_t>> links_;
  std::vector<LabelSetId> link_of_state_;
};

}  // namespace epsim::internal

#endif  // EPSIM_MODEL_DRAFT_H_
