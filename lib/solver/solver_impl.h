// The inside of Solver: the log of edits, and a workspace that is kept up to date with it.
#ifndef EPSIM_SOLVER_SOLVER_IMPL_H_
#define EPSIM_SOLVER_SOLVER_IMPL_H_

#include <optional>
#include <string>
#include <vector>

#include "model/delays.h"
#include "solver/call_guard.h"
#include "solver/weak_questions.h"
#include "solver/workspace.h"

namespace epsim {

class Solver::Impl {
 public:
  // A plain workspace is built from the models as edited, and has followed no edit.
  enum class Layout { kAny, kPlain };

  Impl(std::vector<Model> models, SolverOptions solver_options);

  void RequireStates(const std::optional<StatePair>& states) const;
  void Reset() {
    guard.WhenIdle([&] {
      workspace_.reset();
      weak_.reset();
    });
  }

  // Calls body(workspace), with the workspace up to date.
  template <class Body>
  auto Run(const Limits& limits, Body body, Layout layout = Layout::kAny) {
    return guard.Run(limits, workspace_, [&] {
      Update(layout);
      return body(*workspace_);
    });
  }

  bool is_weak() const { return internal::IsWeak(options.observation); }
  // In place of Run for a weak solver: calls body(front), which has the scope.
  template <class Body>
  auto RunWeak(const Limits& limits, const internal::WeakScope& scope, Body body) {
    return guard.Run(limits, weak_, [&] {
      const bool is_edited = log.pending().has_more || !log.pending().states.empty();
      if (!weak_ || is_edited || weak_->reduced().scope() != scope) {
        weak_.emplace(log.Current(guard.context()), options, scope, guard.context());
        log.ClearPending();
      }
      return body(*weak_);
    });
  }
  // Calls ask(inner solver, question, limits) on the exact reduced models, and restores its answer.
  template <class Ask>
  auto AskExactly(const Question& question, const Limits& limits, Ask ask) {
    internal::RequireWeakQuestion(question);
    return RunWeak(
        limits, internal::WeakScope::Of(question.states, question.relation),
        [&](internal::WeakSolver& front) {
          Solver& inner = front.Exact();
          return front.reduced().Restored(ask(inner, OfEntries(front, question), front.rest()));
        });
  }
  Statistics statistics() { return weak_ ? weak_->Joined(guard.statistics()) : guard.statistics(); }

  // It needs no workspace.
  DiffSummary Diff(const DiffOptions& asked, bool wants_groups, const Limits& limits);

  // Calls edit(content) on a copy of the state, and stores that.
  template <class Edit>
  void Change(State state, Edit edit) {
    guard.WhenIdle([&] {
      internal::StateContent content = log.Content(state);
      edit(content);
      internal::SettleDelays(content.choices);
      log.Set(state, std::move(content));
    });
  }

  SolverOptions options;
  std::vector<std::string> warnings;
  internal::EditLog log;
  internal::CallGuard guard;

 private:
  void Update(Layout layout);

  std::optional<internal::Workspace> workspace_;
  bool workspace_has_edits_ = false;
  std::optional<internal::WeakSolver> weak_;
};

}  // namespace epsim

#endif  // EPSIM_SOLVER_SOLVER_IMPL_H_
