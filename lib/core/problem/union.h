// One or two models side by side, as observed.
#ifndef EPSIM_CORE_PROBLEM_UNION_H_
#define EPSIM_CORE_PROBLEM_UNION_H_

#include <array>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "core/problem/observer.h"
#include "core/problem/pair.h"
#include "epsim/question.h"
#include "model/content.h"
#include "model/totals.h"

namespace epsim::internal {

inline std::size_t IndexOf(Side side) { return side == Side::kLeft ? 0 : 1; }

bool HasOneInitialState(const Model& model);

// A root is an extra state, without labels, whose choices are its model's
// initial distributions under the unnamed action.
enum class Roots {
  kNever,
  kIfNeeded,  // Unless every model has just one initial state.
  kAlways,
};

// States are numbered: the left model's, the right model's, the roots, and then
// those that edits have added. Choices keep their order; under
// MissingAction::kZero those of mass 0 follow, in the order of their names.
class Union {
 public:
  Union(std::span<const Model> models, const Observation& observation, Roots roots,
        Context& context);

  const Graph& graph() const { return graph_; }
  // The graph is as large as the models, and of little use once it has a
  // quotient. Shed frees it unless it was edited, and Restore brings it back.
  void Shed();
  void Restore();

  // See WithObservedDelays.
  std::span<const Model> originals() const { return models_; }
  bool has_roots() const { return with_roots_; }
  MassTable& masses() { return masses_; }
  const MassTable& masses() const { return masses_; }
  const Observer& observer() const { return observer_; }

  StateId state_count() const { return first_added_ + static_cast<StateId>(added_.size()); }
  StateId state_count(Side side) const;
  StateId original_count(Side side) const { return parts_[IndexOf(side)].count; }
  StateId IdOf(State state) const;
  std::optional<State> StateOf(StateId id) const;  // Nothing for a root, or if disowned.
  // Among the state's choices as they were given. Nothing for kNone, or for a choice of mass 0 that
  // stands in for a missing action.
  std::optional<std::size_t> IndexOfChoice(StateId state, ChoiceId choice) const;
  // Where the comparison of a whole model starts. Throws Error if it has no
  // initial state.
  StateId Start(Side side) const;

  // Adds empty states to a side, or disowns the last ones that were added.
  void Resize(Side side, StateId count);
  // Returns false if it takes a new union: for a new action that all other states would have to
  // gain, or for a change that may move the uniform exit rate.
  bool Put(State state, const StateDescription& content);

  // Whether `models` have states of just the same numbers, so that they can replace the present
  // ones. Masses, actions and label sets then keep their ids.
  bool CanBecome(std::span<const Model> models) const;
  void Become(std::span<const Model> models);

 private:
  struct Part {
    StateId offset = 0;
    StateId count = 0;
    StateId start = kNone;
    std::vector<StateId> added;
  };

  std::vector<ActionId> ObserveActions(const ModelData& model);
  void Append(const Model& model, std::span<const ActionId> actions, StateId offset);
  void LabelFrontier(const Frontier* frontier, StateId offset);
  void AppendDistribution(Side side, Heading heading, const Distribution& distribution);
  void AppendMissing(ChoiceId first);

  Context& context_;
  Reservation memory_;
  Observer observer_;
  std::vector<Model> models_;
  MassTable masses_;
  bool with_roots_;
  bool is_built_ = false;
  bool is_edited_ = false;
  Graph graph_;
  std::array<Part, 2> parts_;
  StateId first_added_ = 0;
  std::vector<std::optional<State>> added_;
  ActionId required_count_ = kNone;
  std::vector<ActionId> required_;  // The actions that every state must have, if any.
  std::vector<bool> stands_in_;     // By choice; it may be short.
};

}  // namespace epsim::internal

#endif  // EPSIM_CORE_PROBLEM_UNION_H_
