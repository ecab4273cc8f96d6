// All that a solver has worked out about its models. Each stage is built when
// it is first needed, and goes on from where it was if the context stops it.
#ifndef EPSIM_API_WORKSPACE_H_
#define EPSIM_API_WORKSPACE_H_

#include <array>
#include <memory>
#include <optional>
#include <span>

#include "api/edit_log.h"
#include "epsim/solver.h"
#include "model/drift.h"
#include "partition/lumping.h"
#include "partition/quotient_editor.h"
#include "partition/shape.h"
#include "refine/search.h"

namespace epsim::internal {

class Workspace {
 public:
  Workspace(std::span<const Model> models, const SolverOptions& options, Context& context,
            const Integer& also_over = 1);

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

  // `pair` only steers the guesses, if it is the first to be asked about.
  Search& SearchFor(TestKind kind, Pair pair);

  // Catches up with the given states. Returns false if this workspace cannot,
  // and must be thrown away.
  bool Follow(const EditLog& log, const std::set<State>& states);
  // Whether edits have left so much behind that starting afresh pays.
  bool IsCluttered() const;

 private:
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
  std::optional<ShapeFinder> shape_finder_;
  std::optional<SplitTree> shape_;
  std::array<std::optional<Search>, 4> searches_;  // By kind of test.
  std::size_t clutter_ = 0;
};

// The pairs whose verdicts or distances make up the answer: two for two-way
// simulation, and otherwise one.
std::vector<Pair> GoalsOf(Relation relation, Pair pair);

}  // namespace epsim::internal

#endif  // EPSIM_API_WORKSPACE_H_
