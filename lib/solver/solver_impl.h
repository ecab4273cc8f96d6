// The inside of Solver: the log of edits, and a workspace that is kept up to date with it.
#ifndef EPSIM_SOLVER_SOLVER_IMPL_H_
#define EPSIM_SOLVER_SOLVER_IMPL_H_

#include <optional>
#include <string>
#include <vector>

#include "solver/call_guard.h"
#include "solver/workspace.h"

namespace epsim {

class Solver::Impl {
 public:
  // A plain workspace is built from the models as edited, and has followed no edit.
  enum class Layout { kAny, kPlain };

  Impl(std::vector<Model> models, SolverOptions solver_options);

  void RequireStates(const std::optional<StatePair>& states) const;
  void Reset() {
    guard.WhenIdle([&] { workspace_.reset(); });
  }

  // Calls body(workspace), with the workspace up to date.
  template <class Body>
  auto Run(const Limits& limits, Body body, Layout layout = Layout::kAny) {
    return guard.Run(limits, workspace_, [&] {
      Update(layout);
      return body(*workspace_);
    });
  }

  // It needs no workspace.
  DiffSummary Diff(const DiffOptions& asked, bool wants_groups, const Limits& limits);

  // Calls edit(content) on a copy of the state, and stores that.
  template <class Edit>
  void Change(State state, Edit edit) {
    guard.WhenIdle([&] {
      internal::StateContent content = log.Content(state);
      edit(content);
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
};

}  // namespace epsim

#endif  // EPSIM_SOLVER_SOLVER_IMPL_H_
