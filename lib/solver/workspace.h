// All that a solver has worked out about its models. Each stage is built when it is first needed,
// catches up with edits only when it is needed again, and goes on from where it was if the context
// stops it.
#ifndef EPSIM_SOLVER_WORKSPACE_H_
#define EPSIM_SOLVER_WORKSPACE_H_

#include <map>
#include <optional>
#include <span>

#include "core/partition/lumping.h"
#include "core/planner/drift.h"
#include "core/planner/planner.h"
#include "core/planner/shortcut.h"
#include "epsim/solver.h"
#include "proof/evidence/subject.h"
#include "solver/edit_log.h"

namespace epsim::internal {

class Workspace {
 public:
  Workspace(std::span<const Model> models, const SolverOptions& options, Context& context);

  // With its graph, which `names` may lack.
  Union& models();
  const Union& names() const { return models_; }
  const MassTable& masses() const { return models_.masses(); }
  // After edits it may keep apart states that are bisimilar, until MergeClasses.
  const Quotient& quotient();
  void MergeClasses();
  Problem problem() { return {quotient().graph, masses(), tuning_, context_}; }

  // Without combined transitions, if no state has anything to combine.
  Question Simplified(Question question);

  // The states of the union that a question is about.
  Pair StatesOf(const std::optional<StatePair>& states) const;
  Pair ClassesOf(Pair states) {
    return {quotient().class_of[states.s], quotient().class_of[states.t]};
  }

  // The shortcut is for the first question, if that comes before any quotient. Null for any other.
  Shortcut* ShortcutFor(TestKind kind, Pair states);
  // After an edit the planner may give up. Restart then drops the quotient and all that is known of
  // its classes, and the next planner will not.
  Planner& PlannerFor(TestKind kind);
  void Restart();
  // Only within Proving, which calls prove() once more after a Restart if the planner gives up.
  Subject SubjectOf(const Question& question);
  template <class Prove>
  auto Proving(Prove prove) {
    try {
      return prove();
    } catch (const AllowanceSpent&) {
      Restart();
      return prove();
    }
  }

  // Each catches up with edits: to the pending states, or to any. They return false if this
  // workspace cannot, and must be thrown away.
  bool Follow(const EditLog& log);
  bool FollowAll(std::span<const Model> models);
  // Whether edits have left so much behind that starting afresh pays.
  bool IsWorn() const;

 private:
  // What has been edited since the quotient last caught up.
  struct Backlog {
    std::vector<StateId> states = {};
    bool is_all = false;
    bool takes_back = false;
  };

  void MakeQuotient();
  Outlook OutlookOfBacklog();
  void CatchUp();
  bool HasEqualClasses();
  void DropQuotient();
  std::size_t Size() const;

  Context& context_;
  Tuning tuning_;
  Union models_;
  Drift drift_;  // Since the quotient was made.
  Reservation memory_;
  std::optional<bool> can_mix_;  // It may stay true after edits.
  std::optional<Shortcut> shortcut_;
  std::optional<Lumping> lumping_;
  std::vector<StateId> lumped_;  // Between the lumping and its check.
  std::optional<Quotient> quotient_;
  std::optional<Backlog> backlog_;
  std::optional<QuotientEditor> editor_;  // It is there just if the quotient has been edited.
  StateId fresh_classes_ = 0;             // Before that.
  bool may_have_equal_classes_ = false;
  std::optional<Guides> guides_;
  std::map<TestKind, Planner> planners_;
  std::map<TestKind, Facts> facts_;  // Of the planners that an edit has ended.
  std::size_t left_behind_ = 0;
  TestKind last_kind_;
  Rational last_upper_;  // Before the last edit, unless that took others back.
  int repairs_expected_ = 0;
};

}  // namespace epsim::internal

#endif  // EPSIM_SOLVER_WORKSPACE_H_
