#include "solver/solver_impl.h"

#include "analysis/diff/mismatches.h"
#include "analysis/logs/refuted_choices.h"
#include "core/problem/observation_review.h"

namespace epsim {

Solver::Impl::Impl(std::span<const OnDemand> models, SolverOptions solver_options,
                   internal::Context* outer)
    : options(std::move(solver_options)), log(models), guard(outer) {
  if (!log.has_hosts()) warnings = internal::ReviewObservation(options.observation, log.bases());
}

void Solver::Impl::RequireStates(const std::optional<StatePair>& states) const {
  internal::RequireArgument(states || log.sides().size() == 2,
                            "with only one model, say which two of its states to compare");
  if (!states) return;
  log.RequireState(states->first);
  log.RequireState(states->second);
}

DiffSummary Solver::Impl::Diff(const DiffOptions& asked, bool wants_groups, const Limits& limits) {
  return guard.Run(limits, workspace_, [&] {
    RequireStates(asked.states);
    internal::RequireArgument(
        asked.order == DiffOptions::Order::kImpact || asked.order == DiffOptions::Order::kGap,
        "the order of differences is by impact or by gap");
    internal::RequireArgument(asked.epsilon >= 0, "epsilon must not be negative");
    if (asked.confidence)
      return FindRefuted(log.Current(guard.context()), options.observation, asked, wants_groups,
                         guard.context());
    if (is_weak()) return WeakDiff(log.Current(guard.context()), options, asked, guard.context());
    return FindMismatches(log.Current(guard.context()), options.observation, asked, wants_groups,
                          guard.context());
  });
}

void Solver::Impl::Update(Layout layout) {
  internal::Context& context = guard.context();
  const internal::EditLog::Pending& pending = log.pending();
  workspace_has_edits_ |= pending.any();
  if (layout == Layout::kPlain && workspace_has_edits_) workspace_.reset();
  bool is_current = workspace_ && !workspace_->IsWorn();
  const bool is_bulk = pending.has_more || log.IsBulk(pending.states.size());
  if (is_current && !is_bulk) is_current = workspace_->Follow(log);
  // One that has followed only in part must be gone before the context can stop anything.
  if (workspace_ && !is_current) {
    ++context.statistics().restarts;
    workspace_.reset();
  }
  if (!workspace_ || is_bulk) {
    const std::vector<Model> models = log.Current(context);
    if (!workspace_ || !workspace_->FollowAll(models)) {
      context.statistics().restarts += workspace_ ? 1U : 0U;
      workspace_.emplace(models, options, context);
      workspace_has_edits_ = false;
    }
  }
  log.ClearPending();
}

}  // namespace epsim
