// All that a solver has worked out about its models. Each stage is built when
// it is first needed, and goes on from where it was if the context stops it.
#ifndef EPSIM_INCREMENTAL_WORKSPACE_H_
#define EPSIM_INCREMENTAL_WORKSPACE_H_

#include <map>
#include <memory>
#include <optional>
#include <span>
#include <tuple>

#include "epsim/solver.h"
#include "incremental/drift.h"
#include "incremental/edit_log.h"
#include "incremental/kept_facts.h"
#include "partition/lumping.h"

namespace epsim::internal {

class Workspace {
 public:
  Workspace(std::span<const Model> models, const SolverOptions& options, Context& context);

  // With its graph, which `names` may lack.
  Union& models();
  const Union& names() const { return models_; }
  const MassTable& masses() const { return models_.masses(); }
  const Quotient& quotient();
  Problem problem() { return {quotient().graph, masses(), tuning_, context_}; }

  // The states of the union that a question is about.
  Pair StatesOf(const std::optional<StatePair>& states) const;
  Pair ClassesOf(Pair states) {
    return {quotient().class_of[states.s], quotient().class_of[states.t]};
  }

  // For the first question, if it is about a distance: narrows `bounds` before any quotient is
  // made. Later calls repeat what that found, until an edit.
  void TryShortcut(TestKind kind, Pair states, Interval& bounds);
  Planner& PlannerFor(TestKind kind);

  // Catches up with the given states. Returns false if this workspace cannot,
  // and must be thrown away.
  bool Follow(const EditLog& log, const std::set<State>& states);
  // Whether edits have left so much behind that starting afresh pays.
  bool IsWorn() const;

 private:
  struct Engine {
    Engine(const Problem& problem, TestKind kind, Guides& guides)
        : planner(problem, kind, guides) {}

    Planner planner;
    KeptFacts facts{planner};
  };

  void DropQuotient();
  void Revise(const QuotientEditor::Changes& changes);
  std::size_t Size() const;

  Context& context_;
  Tuning tuning_;
  Union models_;
  Drift drift_;
  Reservation memory_;
  std::optional<Lumping> lumping_;
  std::vector<StateId> lumped_;  // Between the lumping and its check.
  std::optional<Quotient> quotient_;
  std::optional<QuotientEditor> editor_;
  std::optional<std::tuple<TestKind, Pair, Interval>> shortcut_;
  bool is_edited_ = false;
  std::optional<Guides> guides_;
  std::map<TestKind, Engine> engines_;
  std::size_t left_behind_ = 0;
};

}  // namespace epsim::internal

#endif  // EPSIM_INCREMENTAL_WORKSPACE_H_
