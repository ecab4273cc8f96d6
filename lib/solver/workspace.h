// All that a solver has worked out about its models. Each stage is built when it is first needed,
// catches up with edits only when it is needed again, and goes on from where it was if the context
// stops it.
#ifndef EPSIM_SOLVER_WORKSPACE_H_
#define EPSIM_SOLVER_WORKSPACE_H_

#include <map>
#include <memory>
#include <optional>
#include <span>

#include "core/partition/lumping.h"
#include "core/planner/kept_facts.h"
#include "core/planner/shortcut.h"
#include "epsim/solver.h"
#include "solver/drift.h"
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

  // If the first question is about a distance, this narrows its bounds before any quotient is made,
  // and does so whenever that question is asked again.
  void TryShortcut(TestKind kind, Pair states, Interval& bounds);
  // Only within Answer.
  Planner& PlannerFor(TestKind kind);

  // Calls body(). If facts from before an edit make its planner dearer than a fresh start, it drops
  // them and calls body() once more.
  template <class Body>
  auto Answer(Body body) {
    try {
      const Attempt attempt(*this);
      return body();
    } catch (const AllowanceSpent&) {
      Restart();
    }
    const Attempt attempt(*this);
    return body();
  }

  // Each catches up with edits: to the pending states, or to any. They return false if this
  // workspace cannot, and must be thrown away.
  bool Follow(const EditLog& log);
  bool FollowAll(std::span<const Model> models);
  // Whether edits have left so much behind that starting afresh pays.
  bool IsWorn() const;

 private:
  struct Engine {
    Engine(const Problem& problem, TestKind kind, Guides& guides)
        : planner(problem, kind, guides) {}

    Planner planner;
    KeptFacts facts{planner};
  };
  // Books the work of one call.
  class Attempt {
   public:
    explicit Attempt(Workspace& workspace)
        : workspace_(workspace), start_(workspace.context_.steps()) {}
    Attempt(const Attempt&) = delete;
    Attempt& operator=(const Attempt&) = delete;
    ~Attempt();

   private:
    Workspace& workspace_;
    std::uint64_t start_;
  };
  // What has been edited since the quotient last caught up.
  struct Backlog {
    std::vector<StateId> states = {};
    bool is_all = false;
    bool takes_back = false;
  };

  void MakeQuotient();
  void CatchUp();
  bool HasEqualClasses();
  void DropQuotient();
  void Restart();
  std::size_t Size() const;

  Context& context_;
  Tuning tuning_;
  Union models_;
  Drift drift_;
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
  std::map<TestKind, Engine> engines_;
  std::size_t left_behind_ = 0;
  std::uint64_t fresh_steps_ = 0;       // Of the first question on this quotient.
  std::uint64_t steps_since_edit_ = 0;  // Of the calls that have ended.
};

}  // namespace epsim::internal

#endif  // EPSIM_SOLVER_WORKSPACE_H_
