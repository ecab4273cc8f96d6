// A solver's models as its caller sees them: a base for each, and edits over it.
#ifndef EPSIM_SOLVER_EDIT_LOG_H_
#define EPSIM_SOLVER_EDIT_LOG_H_

#include <array>
#include <map>
#include <memory>
#include <optional>
#include <set>
#include <span>
#include <vector>

#include "core/problem/union.h"
#include "model/exploration.h"

namespace epsim::internal {

class EditLog {
 public:
  explicit EditLog(std::span<const OnDemand> models);

  std::span<const Side> sides() const { return std::span(kSides).first(sides_.size()); }
  // What the edits of single states lie over: the model as given, or as last rewritten in bulk.
  const Model& base(Side side) const { return sides_[IndexOf(side)].base; }
  std::vector<Model> bases() const;
  // Null, unless the side is a model on demand. Its base is then empty, and any number is a state.
  Exploration* host(Side side) const { return hosts_[IndexOf(side)].get(); }
  bool has_hosts() const { return hosts_[0] || hosts_[1]; }
  const std::vector<Distribution>& initial(Side side) const;
  StateId state_count(Side side) const { return counts_[IndexOf(side)]; }
  // Whether so many edits are better made by rewriting a model.
  bool IsBulk(std::size_t edits) const;
  bool IsEdited(State state) const { return edited_.contains(state); }
  bool HasEditedStates() const { return !edited_.empty(); }

  // These throw Error if there is no such thing.
  void RequireSide(Side side) const;
  void RequireState(State state) const;
  StateDescription Content(State state) const;  // A host may be asked for it.
  void RequireWhole(Side side) const;

  // Each of these changes the models wholly or, if it throws, not at all.
  void Set(State state, StateDescription content);
  State Add(Side side);
  void SetBase(Side side, Model base);  // With the same states and numbers of choices.
  void SetInitial(Side side, std::vector<Distribution> initial);
  void Push() { marks_.push_back(undo_.size()); }
  void Pop();
  void Commit();

  // The same for several of them.
  template <class Edits>
  void AllOrNone(Edits edits) {
    Push();
    try {
      edits();
    } catch (...) {
      TakeBack();
      throw;
    }
    Commit();
  }

  // What has changed since the last ClearPending.
  struct Pending {
    std::set<State> states = {};  // Those that were set, added or taken away.
    bool has_more = false;        // A base, or initial distributions.
    bool has_popped = false;

    bool any() const { return has_more || !states.empty(); }
  };
  const Pending& pending() const { return pending_; }
  void ClearPending() { pending_ = {}; }

  EditLog Only(Side side) const;  // As the left side, and without marks.
  Model Current(Side side, Context& context) const;
  std::vector<Model> Current(Context& context) const;

 private:
  static constexpr std::array kSides = {Side::kLeft, Side::kRight};

  struct WholeModel {
    Model base;
    std::shared_ptr<const std::vector<Distribution>> initial = {};  // Null for those of the base.
  };
  struct Undo {
    State state;
    bool was_added = false;
    std::optional<StateDescription> earlier_edit = {};
    std::optional<WholeModel> earlier_model = {};  // If so, only the state's side counts.
  };

  void SetWhole(Side side, WholeModel model);
  void RequireMark(std::string_view call) const;
  void TakeBack();

  std::vector<WholeModel> sides_;
  std::array<std::shared_ptr<Exploration>, 2> hosts_;
  std::array<StateId, 2> counts_ = {};
  std::map<State, StateDescription> edited_;  // With every state that was added.
  Pending pending_;
  std::vector<Undo> undo_;          // Kept only while there is a mark.
  std::vector<std::size_t> marks_;  // Lengths of `undo_`.
};

}  // namespace epsim::internal

#endif  // EPSIM_SOLVER_EDIT_LOG_H_
