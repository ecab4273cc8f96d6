// A solver's models as its caller sees them: the originals, and edits over them.
#ifndef EPSIM_INCREMENTAL_EDIT_LOG_H_
#define EPSIM_INCREMENTAL_EDIT_LOG_H_

#include <array>
#include <map>
#include <optional>
#include <set>
#include <span>
#include <vector>

#include "model/content.h"
#include "problem/union.h"

namespace epsim::internal {

class EditLog {
 public:
  explicit EditLog(std::vector<Model> originals);

  std::span<const Model> originals() const { return originals_; }
  StateId state_count(Side side) const { return counts_[IndexOf(side)]; }
  const std::map<State, StateContent>& edited() const { return edited_; }

  // These throw Error if there is no such thing.
  void RequireSide(Side side) const;
  void RequireState(State state) const;
  StateContent Content(State state) const;

  // Each of these changes the models wholly or, if it throws, not at all.
  void Set(State state, StateContent content);
  State Add(Side side);
  void Push() { marks_.push_back(undo_.size()); }
  void Pop();

  // The states that have been set, added or taken away since the last ClearPending.
  const std::set<State>& pending() const { return pending_; }
  bool has_popped() const { return has_popped_; }
  void ClearPending() {
    pending_.clear();
    has_popped_ = false;
  }

  std::vector<Model> Current(Context& context) const;

 private:
  struct Undo {
    State state;
    bool was_added;
    std::optional<StateContent> earlier_edit;
  };

  std::vector<Model> originals_;
  std::array<StateId, 2> counts_ = {};
  std::map<State, StateContent> edited_;  // With every state that was added.
  std::set<State> pending_;
  bool has_popped_ = false;
  std::vector<Undo> undo_;          // Kept only while there is a mark.
  std::vector<std::size_t> marks_;  // Lengths of `undo_`.
};

}  // namespace epsim::internal

#endif  // EPSIM_INCREMENTAL_EDIT_LOG_H_
