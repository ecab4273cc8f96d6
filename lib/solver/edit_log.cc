#include "solver/edit_log.h"

#include "base/require.h"

namespace epsim::internal {
namespace {

// With more of the states edited at once, rewriting the model is quicker than an edit for each.
constexpr std::size_t kStatesPerEditInBulk = 32;
constexpr std::size_t kLeastEditsInBulk = 4;

}  // namespace

EditLog::EditLog(std::span<const OnDemand> models) {
  for (const std::size_t i : Ids(models.size())) {
    sides_.push_back({OnDemandAccess::ModelOf(models[i])});
    hosts_[i] = OnDemandAccess::ExplorationOf(models[i]);
    counts_[i] = hosts_[i] ? kNone : static_cast<StateId>(sides_[i].base.state_count());
  }
}

std::vector<Model> EditLog::bases() const {
  std::vector<Model> models;
  for (const Side side : sides()) models.push_back(base(side));
  return models;
}

const std::vector<Distribution>& EditLog::initial(Side side) const {
  if (const auto& edited = sides_[IndexOf(side)].initial) return *edited;
  return host(side) != nullptr ? host(side)->initial() : base(side).initial_distributions();
}

bool EditLog::IsBulk(std::size_t edits) const {
  return edits >= kLeastEditsInBulk &&
         edits * kStatesPerEditInBulk >= std::size_t{counts_[0]} + counts_[1];
}

void EditLog::RequireSide(Side side) const {
  if (IndexOf(side) >= sides_.size()) {
    throw Error(ErrorKind::kInvalidArgument,
                "this solver has one model, so all its states are Left");
  }
}

void EditLog::RequireState(State state) const {
  RequireSide(state.side);
  internal::RequireState(state.id, state_count(state.side));
}

StateDescription EditLog::Content(State state) const {
  RequireState(state);
  const auto found = edited_.find(state);
  if (found != edited_.end()) return found->second;
  Exploration* const explored = host(state.side);
  if (explored == nullptr) return ContentOf(base(state.side), state.id);
  const StateId id = explored->IdOf(state.id);
  explored->Explore(id);
  return explored->ContentOf(id);
}

void EditLog::RequireWhole(Side side) const {
  RequireArgument(host(side) == nullptr,
                  "this needs a whole model, and not one on demand; if that is finite, explore the "
                  "whole of it first");
}

void EditLog::Set(State state, StateDescription content) {
  pending_.states.insert(state);
  const auto [place, is_new] = edited_.try_emplace(state);
  if (!marks_.empty()) {
    try {
      undo_.push_back({state, state.id == state_count(state.side)});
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
  RequireArgument(host(side) == nullptr, "only its host can add a state to a model on demand");
  if (state_count(side) >= kLargestCount) {
    throw Error(ErrorKind::kTooLarge, Cat("a model is limited to ", kLargestCount, " states"));
  }
  const State state = {side, state_count(side)};
  Set(state, {});
  ++counts_[IndexOf(side)];
  return state;
}

void EditLog::SetWhole(Side side, WholeModel model) {
  if (!marks_.empty())
    undo_.push_back({.state = {side, 0}, .earlier_model = sides_[IndexOf(side)]});
  sides_[IndexOf(side)] = std::move(model);
  pending_.has_more = true;
}

void EditLog::SetBase(Side side, Model base) {
  SetWhole(side, {std::move(base), sides_[IndexOf(side)].initial});
}

void EditLog::SetInitial(Side side, std::vector<Distribution> initial) {
  SetWhole(side,
           {base(side), std::make_shared<const std::vector<Distribution>>(std::move(initial))});
}

void EditLog::RequireMark(std::string_view call) const {
  if (marks_.empty()) throw Error(ErrorKind::kInvalidArgument, Cat(call, " has no matching Push"));
}

void EditLog::Pop() {
  RequireMark("Pop");
  // Only this can fail, and a state that is pending without a change does no harm.
  for (const Undo& undo : std::span(undo_).subspan(marks_.back())) {
    if (!undo.earlier_model) pending_.states.insert(undo.state);
  }
  pending_.has_popped |= undo_.size() > marks_.back();
  TakeBack();
}

// The states must be pending.
void EditLog::TakeBack() {
  for (; undo_.size() > marks_.back(); undo_.pop_back()) {
    Undo& undo = undo_.back();
    if (undo.earlier_model) {
      sides_[IndexOf(undo.state.side)] = *std::move(undo.earlier_model);
      pending_.has_more = true;
    } else if (undo.earlier_edit) {
      edited_[undo.state] = *std::move(undo.earlier_edit);
    } else {
      edited_.erase(undo.state);
    }
    if (undo.was_added) --counts_[IndexOf(undo.state.side)];
  }
  marks_.pop_back();
}

void EditLog::Commit() {
  RequireMark("Commit");
  marks_.pop_back();
  if (marks_.empty()) undo_.clear();
}

EditLog EditLog::Only(Side side) const {
  EditLog only(std::span<const OnDemand>{});
  only.sides_ = {sides_[IndexOf(side)]};
  only.hosts_[0] = hosts_[IndexOf(side)];
  only.counts_[0] = state_count(side);
  for (const auto& [state, content] : edited_) {
    if (state.side == side) only.edited_[Left(state.id)] = content;
  }
  return only;
}

Model EditLog::Current(Side side, Context& context) const {
  RequireWhole(side);
  const auto& [model, initial] = sides_[IndexOf(side)];
  auto next = edited_.lower_bound({side, 0});
  if (initial == nullptr && (next == edited_.end() || next->first.side != side)) return model;
  const auto content_of = [&](StateId id) -> std::optional<StateDescription> {
    if (next == edited_.end() || next->first != State{side, id}) return std::nullopt;
    return next++->second;
  };
  return Rewritten(
      model, {.state_count = state_count(side), .content_of = content_of, .initial = initial.get()},
      context);
}

std::vector<Model> EditLog::Current(Context& context) const {
  std::vector<Model> models;
  for (const Side side : sides()) models.push_back(Current(side, context));
  return models;
}

}  // namespace epsim::internal
