// The inside of Solver: the log of edits, and a workspace that is kept up to date with it.
#ifndef EPSIM_SOLVER_SOLVER_IMPL_H_
#define EPSIM_SOLVER_SOLVER_IMPL_H_

#include <optional>
#include <string>
#include <vector>

#include "absl/cleanup/cleanup.h"
#include "algorithms/discounted.h"
#include "proof/evidence/evidence.h"
#include "solver/arguments.h"
#include "solver/workspace.h"

namespace epsim {

class Solver::Impl {
 public:
  // A plain workspace is built from the models as edited, and has followed no edit.
  enum class Layout { kAny, kPlain };

  Impl(std::vector<Model> models, SolverOptions solver_options);

  void RequireStates(const std::optional<StatePair>& states) const;
  void RequireIdle() const;
  void Reset();

  // Calls body(workspace), with the workspace up to date; perhaps twice. Only an Error other than
  // a failed allocation is known to leave it consistent. After anything else the next question
  // builds a new one from the log.
  template <class Body>
  auto Run(const Limits& limits, Body body, Layout layout = Layout::kAny) {
    internal::Guarded([&] { RequireIdle(); });
    is_busy_ = true;
    const absl::Cleanup end = [&] {
      context.End();
      is_busy_ = false;
    };
    try {
      return internal::Guarded([&] {
        context.Begin(limits);
        Update(layout);
        return workspace_->Answer([&] { return body(*workspace_); });
      });
    } catch (const internal::AllocationError&) {
      workspace_.reset();
      throw;
    } catch (const Error&) {
      throw;
    } catch (...) {
      workspace_.reset();
      throw;
    }
  }

  // `decide` fills in the kind and the value of the claim.
  template <class Decide>
  Certificate Certify(const Question& question, const Limits& limits, Decide decide) {
    RequireStates(question.states);
    internal::RequireArgument(!internal::IsDiscounted(question),
                              "there are no certificates under a discount");
    const auto certify = [&](internal::Workspace& workspace) {
      Claim claim = {.relation = question.relation,
                     .states = question.states,
                     .observation = options.observation,
                     .combined = question.combined};
      decide(workspace, claim);
      return internal::Certify(workspace, workspace.names().originals(), std::move(claim));
    };
    return Run(limits, certify, Layout::kPlain);
  }

  // Calls edit(content) on a copy of the state, and stores that.
  template <class Edit>
  void Change(State state, Edit edit) {
    internal::Guarded([&] {
      RequireIdle();
      internal::StateContent content = log.Content(state);
      edit(content);
      log.Set(state, std::move(content));
    });
  }

  SolverOptions options;
  std::vector<std::string> warnings;
  internal::EditLog log;
  internal::Context context;

 private:
  void Update(Layout layout);

  std::optional<internal::Workspace> workspace_;
  bool workspace_has_edits_ = false;
  bool is_busy_ = false;
};

}  // namespace epsim

#endif  // EPSIM_SOLVER_SOLVER_IMPL_H_
