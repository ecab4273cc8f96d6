#include "incremental/workspace.h"

#include "absl/cleanup/cleanup.h"
#include "algorithms/shortcut.h"
#include "base/stopwatch.h"

namespace epsim::internal {

Workspace::Workspace(std::span<const Model> models, const SolverOptions& options, Context& context)
    : context_(context),
      tuning_(options.tuning),
      models_(models, options.observation, Roots::kIfNeeded, context),
      drift_(models_.graph(), models_.masses()),
      memory_(context) {}

Union& Workspace::models() {
  models_.Restore();
  return models_;
}

const Quotient& Workspace::quotient() {
  if (quotient_) return *quotient_;
  const Stopwatch stopwatch(context_.statistics().quotient_seconds);
  const Graph& graph = models().graph();
  if (tuning_.quotient && lumped_.empty()) {
    if (!lumping_) lumping_.emplace(graph, masses(), context_);
    lumped_ = lumping_->Run();
    lumping_.reset();
  }
  Quotient quotient = tuning_.quotient ? CheckedQuotient(graph, models_.masses(), lumped_, context_)
                                       : TrivialQuotient(graph, models_.masses(), context_);
  memory_.Resize(quotient.Bytes());
  models_.Shed();
  lumped_ = std::vector<StateId>();
  context_.statistics().classes = quotient.graph.state_count();
  return quotient_.emplace(std::move(quotient));
}

Pair Workspace::StatesOf(const std::optional<StatePair>& states) const {
  if (!states) return {models_.Start(Side::kLeft), models_.Start(Side::kRight)};
  return {models_.IdOf(states->first), models_.IdOf(states->second)};
}

void Workspace::TryShortcut(TestKind kind, Pair states, Interval& bounds) {
  if (is_edited_) return;
  if (!shortcut_ && !quotient_ && !lumping_) {
    const absl::Cleanup keep = [&] { shortcut_.emplace(kind, states, bounds); };
    internal::TryShortcut(models(), tuning_, kind, states, context_, bounds);
  }
  if (shortcut_ && std::get<TestKind>(*shortcut_) == kind && std::get<Pair>(*shortcut_) == states) {
    bounds.Intersect(std::get<Interval>(*shortcut_));
  }
}

Planner& Workspace::PlannerFor(TestKind kind) {
  if (!guides_) guides_.emplace(problem(), models_, quotient());
  Engine& engine = engines_.try_emplace(kind, problem(), kind, *guides_).first->second;
  engine.facts.Restore();
  return engine.planner;
}

void Workspace::DropQuotient() {
  engines_.clear();
  guides_.reset();
  editor_.reset();
  quotient_.reset();
  memory_.Resize(0);
}

void Workspace::Revise(const QuotientEditor::Changes& changes) {
  if (guides_) guides_->Inherit(changes.origins);
  for (Engine& engine : engines_ | std::views::values)
    engine.facts.AfterEdit(changes, drift_.Greatest());
}

bool Workspace::Follow(const EditLog& log, const std::set<State>& states) {
  if (states.empty()) return true;
  for (const Side side : {Side::kLeft, Side::kRight}) {
    if (log.state_count(side) < models_.original_count(side)) return false;
  }
  // Whatever the context may stop comes before the first change.
  models_.Restore();
  for (Engine& engine : engines_ | std::views::values) engine.facts.BeforeEdit(log.has_popped());
  if (quotient_ && !editor_)
    editor_.emplace(models_.graph(), models_.masses(), *quotient_, context_);
  is_edited_ = true;
  lumping_.reset();
  lumped_.clear();

  const std::size_t size_before = models_.graph().Size();
  for (const Side side : {Side::kLeft, Side::kRight}) models_.Resize(side, log.state_count(side));
  std::vector<StateId> ids;
  for (const State state : states) {
    if (state.id >= log.state_count(state.side)) continue;
    if (state.id >= models_.original_count(state.side)) drift_.NoteNewState();
    drift_.BeforeEdit(ids.emplace_back(models_.IdOf(state)));
    if (!models_.Put(state, log.Content(state))) return false;
    drift_.AfterEdit(ids.back());
  }
  left_behind_ += models_.graph().Size() - size_before;
  const auto changes = quotient_ ? editor_->Follow(std::move(ids)) : std::nullopt;
  if (changes) {
    // New classes do not count: they are bounded by the states, and spare later edits a split.
    for (const StateId id : changes->rewritten) left_behind_ += quotient_->graph.Width(id);
    Revise(*changes);
  } else {
    DropQuotient();
  }
  return true;
}

std::size_t Workspace::Size() const {
  return models_.graph().Size() + (quotient_ ? quotient_->graph.Size() : 0);
}

bool Workspace::IsWorn() const { return left_behind_ > 4096 + Size() / 8; }

}  // namespace epsim::internal
