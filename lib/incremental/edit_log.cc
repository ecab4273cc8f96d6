#include "incremental/edit_log.h"

namespace epsim::internal {

EditLog::EditLog(std::vector<Model> originals) : originals_(std::move(originals)) {
  for (const std::size_t i : Ids(originals_.size())) {
    counts_[i] = static_cast<StateId>(originals_[i].state_count());
  }
}

void EditLog::RequireSide(Side side) const {
  if (IndexOf(side) >= originals_.size()) {
    throw Error(ErrorKind::kInvalidArgument,
                "this solver has one model, so all its states are Left");
  }
}

void EditLog::RequireState(State state) const {
  RequireSide(state.side);
  internal::RequireState(state.id, state_count(state.side));
}

StateContent EditLog::Content(State state) const {
  RequireState(state);
  const auto found = edited_.find(state);
  return found != edited_.end() ? found->second
                                : ContentOf(originals_[IndexOf(state.side)], state.id);
}

void EditLog::Set(State state, StateContent content) {
  pending_.insert(state);
  const auto [place, is_new] = edited_.try_emplace(state);
  if (!marks_.empty()) {
    try {
      undo_.push_back({state, state.id == state_count(state.side), std::nullopt});
    } catch (...) {
      if (is_new) edited_.erase(place);
      throw;
    }
    if (!is_new) undo_.back().earlier_edit = std::move(place->second);
  }
  place->second = std::move(content);
}

State EditLog::Add(Side side) {
  RequireSide(side);
  if (state_count(side) >= kLargestCount) {
    throw Error(ErrorKind::kTooLarge, Cat("a model is limited to ", kLargestCount, " states"));
  }
  const State state = {side, state_count(side)};
  Set(state, {});
  ++counts_[IndexOf(side)];
  return state;
}

void EditLog::Pop() {
  if (marks_.empty()) throw Error(ErrorKind::kInvalidArgument, "Pop has no matching Push");
  // Only this can fail, and a state that is pending without a change does no harm.
  for (const Undo& undo : std::span(undo_).subspan(marks_.back())) pending_.insert(undo.state);
  for (; undo_.size() > marks_.back(); undo_.pop_back()) {
    Undo& undo = undo_.back();
    has_popped_ = true;
    if (undo.earlier_edit) {
      edited_[undo.state] = *std::move(undo.earlier_edit);
    } else {
      edited_.erase(undo.state);
    }
    if (undo.was_added) --counts_[IndexOf(undo.state.side)];
  }
  marks_.pop_back();
}

std::vector<Model> EditLog::Current(Context& context) const {
  std::vector<Model> models = originals_;
  for (const Side side : {Side::kLeft, Side::kRight}) {
    const auto first_edit = edited_.lower_bound({side, 0});
    if (first_edit == edited_.end() || first_edit->first.side != side) continue;
    Model& model = models[IndexOf(side)];
    model = Rewritten(
        model, state_count(side),
        [&](StateId id) {
          return Content({side, id});
        },
        context);
  }
  return models;
}

}  // namespace epsim::internal
