// The inside of Solver: the log of edits, and a workspace that is kept up to date with it.
#ifndef EPSIM_SOLVER_SOLVER_IMPL_H_
#define EPSIM_SOLVER_SOLVER_IMPL_H_

#include <optional>
#include <string>
#include <vector>

#include "model/delays.h"
#include "solver/call_guard.h"
#include "solver/cut_front.h"
#include "solver/weak_questions.h"
#include "solver/workspace.h"

namespace epsim {

class Solver::Impl {
 public:
  // A plain workspace is built from the models as edited, and has followed no edit.
  enum class Layout { kAny, kPlain };

  Impl(std::span<const OnDemand> models, SolverOptions solver_options,
       internal::Context* outer = nullptr);

  void RequireStates(const std::optional<StatePair>& states) const;
  void Reset() {
    guard.WhenIdle([&] {
      workspace_.reset();
      weak_.reset();
      cuts_.reset();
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
      if (!weak_ || log.pending().any() || weak_->reduced().scope() != scope) {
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

  // The questions about models on demand, whose arguments have been checked; see solver_cuts.cc.
  bool CheckOnDemand(const Rational& epsilon, const Question& question, const Limits& limits);
  std::vector<Bounds> DistancesOnDemand(const internal::AskedPairs& pairs, const Question& question,
                                        const Method& method, const Limits& limits);
  // Without an epsilon, it explains the distance.
  std::optional<Explanation> ExplainOnDemand(const std::optional<Rational>& epsilon,
                                             const Question& question, const Limits& limits);
  std::optional<Witness> WitnessOnDemand(const Rational& epsilon, const Question& question,
                                         const Limits& limits);

  // It needs no workspace.
  DiffSummary Diff(const DiffOptions& asked, bool wants_groups, const Limits& limits);

  // Calls edit(content) on a copy of the state, and stores that.
  template <class Edit>
  void Change(State state, Edit edit) {
    guard.WhenIdle([&] {
      StateDescription content = log.Content(state);
      edit(content);
      internal::SettleDelays(content.choices);
      log.Set(state, std::move(content));
    });
  }

  SolverOptions options;
  internal::EditLog log;
  std::vector<std::string> warnings;
  internal::CallGuard guard;

 private:
  // With the question that it last served.
  struct Cuts : internal::CutFront<Solver> {
    using CutFront::CutFront;
    Question question;
  };

  void Update(Layout layout);
  Cuts& CutsFor(const internal::AskedPairs& pairs, const Question& question);
  std::unique_ptr<Solver> InnerSolver(const std::vector<Model>& models, const Tuning& tuning);

  std::optional<internal::Workspace> workspace_;
  bool workspace_has_edits_ = false;
  std::optional<internal::WeakSolver> weak_;
  std::unique_ptr<Cuts> cuts_;
};

}  // namespace epsim

#endif  // EPSIM_SOLVER_SOLVER_IMPL_H_
