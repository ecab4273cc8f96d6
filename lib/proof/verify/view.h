// The models as a claim observes them: "States and choices" in docs/certificates.md.
// The solver has its own code for all of this. Sharing none of it, and reading only
// the public Model, keeps a fault there from being certified.
#ifndef EPSIM_PROOF_VERIFY_VIEW_H_
#define EPSIM_PROOF_VERIFY_VIEW_H_

#include <cstddef>
#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "base/context.h"
#include "base/interner.h"
#include "base/number/fraction.h"
#include "epsim/model.h"
#include "epsim/observation.h"
#include "epsim/question.h"

namespace epsim::internal::checker {

std::string Renamed(const Observation& observation, const std::string& action);
std::vector<std::string> LabelsAsObserved(const Observation& observation, const Model& model,
                                          StateId state);
using NameList = std::vector<std::string> (Model::*)() const;
// Throws InvalidProof for a name that no model lists.
void RequireNames(std::string_view kind, const std::vector<std::string>& names,
                  std::span<const Model> models, NameList list);

class View {
 public:
  using Action = std::uint32_t;

  // For the Kantorovich distance, a reward is a number and no part of a name. And as the step from
  // a root has no discount, a root's labels equal only those of a root.
  enum class Metric { kEpsilon, kKantorovich };

  // Throws InvalidProof if the observation names a label or a reward that no model
  // has, or if a name reads like the value of a reward. The models must outlive the view.
  View(std::span<const Model> models, const Observation& observation, Context& context,
       Metric metric = Metric::kEpsilon);

  std::size_t state_count() const { return label_set_of_.size(); }
  // These two throw InvalidProof if there is no such state.
  StateId NumberOf(State state) const;
  StateId Start(Side side) const;  // Of the whole model.

  std::uint32_t LabelSetOf(StateId state) const { return label_set_of_[state]; }
  bool IsRoot(StateId state) const { return state >= parts_.back().offset + parts_.back().count; }
  bool HaveEqualLabels(StateId s, StateId t) const {
    return label_set_of_[s] == label_set_of_[t] &&
           (metric_ == Metric::kEpsilon || IsRoot(s) == IsRoot(t));
  }
  bool HasLabel(StateId state, const std::string& label) const;

  // One for each choice of the state, in order.
  std::span<const Action> ActionsOf(StateId state) const {
    return std::span(actions_).subspan(first_choice_[state],
                                       first_choice_[state + 1] - first_choice_[state]);
  }
  const std::string& NameOf(Action action) const { return action_names_[action].first; }
  // A delay has an action of its own, named by its rewards.
  bool IsDelay(Action action) const { return action_names_[action].second; }
  // Of the state's delay, which it must have.
  const Rational& ExitRateOf(StateId state) const;

  // The distinct sums of a state's reward and its choice's. The first is 0, and the only one
  // unless rewards are numbers.
  const std::vector<Rational>& rewards() const { return rewards_.items(); }
  std::uint32_t RewardOf(StateId state, std::size_t choice) const {
    return reward_of_.empty() ? 0 : reward_of_[first_choice_[state] + choice];
  }

  // Calls visit(target, probability) for each target of one of the state's choices.
  template <class Visit>
  void ForEachTarget(StateId state, std::size_t choice, Visit visit) const {
    for (const Part& part : parts_) {
      if (part.has_root && state == part.root) {
        for (const Transition& step : part.model->initial_distributions()[choice]) {
          visit(part.offset + step.target, step.probability);
        }
      } else if (part.Holds(state)) {
        if (adds_choices_ && choice >= part.model->ChoiceCount(state - part.offset)) return;
        const ChoiceView row = part.model->ChoiceAt(state - part.offset, choice);
        for (std::size_t i = 0; i < row.size(); ++i) {
          visit(part.offset + row.target(i), row.probability(i));
        }
      }
    }
  }

 private:
  struct Part {
    const Model* model;
    StateId offset;
    StateId count;
    bool has_root = false;
    StateId root = 0;

    bool Holds(StateId state) const { return offset <= state && state - offset < count; }
  };

  void AddStates(const Model& model, const Observation& observation);
  void AddMissingActions();
  void AddRoot(Part& part);
  void AddRewards(const std::string& structure);
  void Reserve(std::size_t choices);

  Context& context_;
  Reservation memory_;
  Metric metric_;
  bool adds_choices_;  // Of mass 0, after those of the model.
  std::vector<Part> parts_;
  Interner<std::pair<std::string, bool>> action_names_;
  Interner<std::vector<std::string>> label_sets_;  // Each is sorted.
  std::vector<std::uint32_t> label_set_of_;        // By state.
  std::vector<std::size_t> first_choice_ = {0};    // By state, and one past the last.
  std::vector<Action> actions_;                    // By choice.
  Interner<Rational> rewards_;
  std::vector<std::uint32_t> reward_of_;  // By choice, or empty.
};

}  // namespace epsim::internal::checker

#endif  // EPSIM_PROOF_VERIFY_VIEW_H_
