#include "solver/workspace.h"

#include "base/check.h"
#include "base/stopwatch.h"
#include "core/step/rules.h"

namespace epsim::internal {
namespace {

// Up to this size, looking for classes to merge takes some tens of microseconds.
constexpr std::size_t kLargestQuotientAlwaysMerged = 2048;
// After an edit that has lowered the distance, so many more are taken for repairs.
constexpr int kRepairsExpected = 6;

}  // namespace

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
  if (backlog_) CatchUp();
  if (!quotient_) MakeQuotient();
  return *quotient_;
}

void Workspace::MakeQuotient() {
  const Stopwatch stopwatch(context_.statistics().quotient_seconds);
  const Graph& graph = models().graph();
  if (tuning_.quotient && lumped_.empty()) {
    if (!lumping_) lumping_.emplace(graph, masses(), context_, tuning_);
    lumped_ = lumping_->Run();
    lumping_.reset();
  }
  Quotient quotient = tuning_.quotient ? CheckedQuotient(graph, models_.masses(), lumped_, context_)
                                       : TrivialQuotient(graph, models_.masses(), context_);
  memory_.Resize(quotient.Bytes());
  models_.Shed();
  lumped_ = std::vector<StateId>();
  context_.statistics().classes = fresh_classes_ = quotient.graph.state_count();
  drift_.Reset();
  quotient_.emplace(std::move(quotient));
}

// One repair is mostly followed by others.
Outlook Workspace::OutlookOfBacklog() {
  if (const auto last = planners_.find(last_kind_); last != planners_.end()) {
    const Rational upper = last->second.FirstUpperBound();
    repairs_expected_ = upper < last_upper_ ? kRepairsExpected : std::max(0, repairs_expected_ - 1);
    last_upper_ = backlog_->takes_back ? 0 : upper;
  }
  if (backlog_->takes_back) return Outlook::kTakesBack;
  if (repairs_expected_ == 0 || !tuning_.repairs) return Outlook::kSteady;
  ++context_.statistics().expected_repairs;
  return Outlook::kRepair;
}

void Workspace::CatchUp() {
  // Whatever the context may stop comes before the first change.
  models_.Restore();
  const Outlook outlook = OutlookOfBacklog();
  for (auto each = planners_.begin(); each != planners_.end(); each = planners_.erase(each)) {
    // Keeping a refutation takes work, and only the last question is likely to come again.
    const bool is_wanted = each->first == last_kind_;
    facts_[each->first] = std::move(each->second).TakeFacts(is_wanted ? outlook : Outlook::kRepair);
  }
  if (!editor_) editor_.emplace(models_.graph(), models_.masses(), *quotient_, context_);
  const auto changes = backlog_->is_all ? editor_->FollowAll() : editor_->Follow(backlog_->states);
  backlog_.reset();
  if (!changes) return Restart();

  // New classes do not count: they are bounded by the states, and spare later edits a split.
  if (!changes->is_rebuilt) {
    for (const StateId id : changes->rewritten) left_behind_ += quotient_->graph.Width(id);
  }
  if (guides_) guides_->Inherit(changes->origins);
  for (Facts& facts : facts_ | std::views::values)
    facts.Apply(*changes, quotient_->graph.state_count(), drift_.Greatest());
  CheckInvariant("each state has the choices of its class", [&] { return editor_->IsValid(); });
  const StateId classes = editor_->class_count();
  context_.statistics().classes = classes;
  may_have_equal_classes_ = tuning_.quotient;
  if (quotient_->graph.Size() <= kLargestQuotientAlwaysMerged ||
      classes > 2 * std::size_t{fresh_classes_} + kLargestQuotientAlwaysMerged) {
    MergeClasses();
    fresh_classes_ = classes;
  }
}

bool Workspace::HasEqualClasses() {
  const std::vector<StateId> coarser = Lumping(quotient_->graph, masses(), context_).Run();
  std::vector<StateId> first_in(coarser.size(), kNone);
  return std::ranges::any_of(quotient_->class_of, [&](StateId id) {
    StateId& first = first_in[coarser[id]];
    if (first == kNone) first = id;
    return first != id;
  });
}

// Merging renumbers the classes, so the facts about them go.
void Workspace::MergeClasses() {
  if (backlog_) CatchUp();
  if (!may_have_equal_classes_) return;
  if (HasEqualClasses()) {
    ++context_.statistics().merges;
    DropQuotient();
  }
  may_have_equal_classes_ = false;
}

Question Workspace::Simplified(Question question) {
  if (!question.combined) return question;
  if (!can_mix_) {
    const Graph& graph = models().graph();
    can_mix_ =
        std::ranges::any_of(graph.states(), [&](StateId state) { return CanMix(graph, state); });
  }
  question.combined = *can_mix_;
  return question;
}

Pair Workspace::StatesOf(const std::optional<StatePair>& states) const {
  if (!states) return {models_.Start(Side::kLeft), models_.Start(Side::kRight)};
  return {models_.IdOf(states->first), models_.IdOf(states->second)};
}

Shortcut* Workspace::ShortcutFor(TestKind kind, Pair states) {
  if (!shortcut_ && !quotient_ && !lumping_)
    shortcut_.emplace(models_, tuning_, kind, states, context_);
  return shortcut_ && shortcut_->IsFor(kind, states) ? &*shortcut_ : nullptr;
}

Planner& Workspace::PlannerFor(TestKind kind) {
  const Quotient& classes = quotient();
  last_kind_ = kind;
  if (const auto known = planners_.find(kind); known != planners_.end()) {
    known->second.SetProving(false);
    return known->second;
  }
  if (!guides_) guides_.emplace(problem(), models_, classes);
  Planner& planner =
      planners_.try_emplace(kind, problem(), kind, *guides_, std::exchange(facts_[kind], {}))
          .first->second;
  if (editor_) planner.AllowNoMoreThanFreshStart(models_.graph().Size());
  return planner;
}

Subject Workspace::SubjectOf(const Question& question) {
  const Question simplified = Simplified(question);
  Planner& planner = PlannerFor(TestKindOf(simplified, masses()));
  planner.SetProving(true);
  return {simplified, StatesOf(question.states), *quotient_, planner, models_};
}

void Workspace::DropQuotient() {
  planners_.clear();
  facts_.clear();
  guides_.reset();
  editor_.reset();
  backlog_.reset();
  quotient_.reset();
  may_have_equal_classes_ = false;
  memory_.Resize(0);
}

void Workspace::Restart() {
  ++context_.statistics().restarts;
  DropQuotient();
  if (shortcut_) shortcut_->AllowAnotherTry();
}

bool Workspace::Follow(const EditLog& log) {
  const std::set<State>& states = log.pending().states;
  if (states.empty()) return true;
  for (const Side side : {Side::kLeft, Side::kRight}) {
    if (log.state_count(side) < models_.original_count(side)) return false;
  }
  models_.Restore();  // The context may stop this, and nothing after it.
  lumping_.reset();
  lumped_.clear();
  const std::size_t size_before = models_.graph().Size();
  const StateId count_before = models_.graph().state_count();
  for (const Side side : {Side::kLeft, Side::kRight}) models_.Resize(side, log.state_count(side));
  std::vector<StateId> ids;
  bool is_relabelled = false;
  for (const State state : states) {
    if (state.id >= log.state_count(state.side)) continue;
    const StateId id = ids.emplace_back(models_.IdOf(state));
    const LabelSetId label = models_.graph().label(id);
    if (state.id >= models_.original_count(state.side)) drift_.NoteNewState();
    drift_.BeforeEdit(id);
    if (!models_.Put(state, log.Content(state))) return false;
    drift_.AfterEdit(id);
    if (can_mix_ && CanMix(models_.graph(), id)) can_mix_ = true;
    is_relabelled |= id < count_before && models_.graph().label(id) != label;
  }
  left_behind_ += models_.graph().Size() - size_before;
  if (shortcut_ && is_relabelled) shortcut_->FollowAll();
  if (shortcut_ && !is_relabelled) shortcut_->Follow(ids);
  if (!quotient_) return true;
  if (!backlog_) backlog_ = Backlog();
  backlog_->states.insert(backlog_->states.end(), ids.begin(), ids.end());
  backlog_->takes_back |= log.pending().has_popped;
  return true;
}

bool Workspace::FollowAll(std::span<const Model> models) {
  if (!models_.CanBecome(models)) return false;
  lumping_.reset();
  lumped_.clear();
  can_mix_.reset();
  if (shortcut_) shortcut_->FollowAll();
  if (quotient_) backlog_ = Backlog{.is_all = true};
  const std::size_t values_before = masses().size();
  models_.Become(models);
  drift_.Reset();
  left_behind_ += masses().size() - values_before;
  return true;
}

std::size_t Workspace::Size() const {
  return models_.graph().Size() + (quotient_ ? quotient_->graph.Size() : 0);
}

bool Workspace::IsWorn() const { return left_behind_ > 4096 + Size() / 8; }

}  // namespace epsim::internal
