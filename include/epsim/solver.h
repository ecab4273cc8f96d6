// Decides how far apart two models, or two states, are.
//
// The distance is the least epsilon at which they are related, and 1 if there is
// none; question.h defines the relations. All arithmetic is exact.
//
//   Solver solver(specification, implementation);
//   const Bounds distance = solver.Distance();      // distance.upper, if exact()
//   solver.Push();
//   solver.ReplaceChoice(Right(7), 0, repaired);
//   if (!solver.Check({1, 100}).related()) solver.Pop();
//
// A solver keeps its work. Questions about single pairs share the quotient, the
// pairs proven or refuted so far and their flows, and after an edit only what
// the edit can affect is worked again. If that turns out dearer than starting
// afresh, the solver does so by itself.
//
// One solver serves one thread at a time; solvers on different threads may share
// a Model. A call with a bad argument throws Error and changes nothing. On
// reaching one of its Limits, a call that returns a Verdict or Bounds says so in
// them, and any other throws Error. Either way the solver stays usable, and a
// question about single pairs goes on from where it was when asked again. A
// failed allocation counts as a limit, except that any call may throw for it, and
// that the next question starts afresh.
#ifndef EPSIM_SOLVER_H_
#define EPSIM_SOLVER_H_

#include <cstddef>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "epsim/certificate.h"
#include "epsim/diff.h"
#include "epsim/error.h"
#include "epsim/explanation.h"
#include "epsim/limits.h"
#include "epsim/model.h"
#include "epsim/observation.h"
#include "epsim/on_demand.h"
#include "epsim/question.h"
#include "epsim/statistics.h"
#include "epsim/tables.h"
#include "epsim/witness.h"

namespace epsim {

struct Verdict {
  enum class Outcome { kUnknown, kRelated, kUnrelated };

  Outcome outcome = Outcome::kUnknown;
  std::optional<Error> interruption = {};  // The limit that left it unknown.

  bool related() const { return outcome == Outcome::kRelated; }
};

// lower <= distance <= upper. They differ only for an approximate method, or
// after an interruption.
struct Bounds {
  Rational lower = 0;
  Rational upper = 1;
  std::optional<Error> interruption = {};

  bool exact() const { return lower == upper; }
};

struct SolverOptions {
  Observation observation = {};
  Tuning tuning = {};
};

struct ChoiceReplacement {
  State state = {};
  std::size_t index = 0;
  Choice choice = {};
};

class Solver {
 public:
  // These only check the options; work starts with the first question. The
  // models are shared and never changed. With one model, all states are Left.
  explicit Solver(const Model& model, const SolverOptions& options = {});
  Solver(const Model& left, const Model& right, const SolverOptions& options = {});
  // With a model on demand, the calls about given pairs and the edits serve, except AddState. Those
  // that need a whole model, as Diff, Certify and all pairs do, throw Error. See on_demand.h.
  explicit Solver(const OnDemand& model, const SolverOptions& options = {});
  Solver(const OnDemand& left, const OnDemand& right, const SolverOptions& options = {});
  Solver(Solver&&) noexcept;
  Solver& operator=(Solver&&) noexcept;
  ~Solver();

  // --- One pair. Epsilon is from 0 to 1.

  Verdict Check(const Rational& epsilon, const Question& question = {}, const Limits& limits = {});
  Bounds Distance(const Question& question = {}, const Method& method = {},
                  const Limits& limits = {});

  // Absent if they are related, or at distance 0. A distance is explained at the
  // greatest epsilon below it that makes any difference.
  std::optional<Explanation> Explain(const Rational& epsilon, const Question& question = {},
                                     const Limits& limits = {});
  std::optional<Explanation> ExplainDistance(const Question& question = {},
                                             const Limits& limits = {});

  // Absent if they are not related. Not under a discount, nor for an a-priori relation.
  std::optional<Witness> FindWitness(const Rational& epsilon, const Question& question = {},
                                     const Limits& limits = {});

  // Lists the places where the two differ; see diff.h. It shares no work with other questions.
  Mismatches Diff(const DiffOptions& options = {}, const Limits& limits = {});
  // The same list, with its groups and totals.
  DiffSummary SummarizeDiff(const DiffOptions& options = {}, const Limits& limits = {});

  // Proves the answer of Check, be it yes or no, or of Distance. Not under a
  // discount. After edits it starts afresh, as it speaks of model(side).
  Certificate Certify(const Rational& epsilon, const Question& question = {},
                      const Limits& limits = {});
  Certificate CertifyDistance(const Question& question = {}, const Limits& limits = {});

  // --- Many pairs. Time and memory can be quadratic in the number of classes.

  std::vector<Bounds> Distances(std::span<const StatePair> pairs, const Question& question = {},
                                const Method& method = {}, const Limits& limits = {});
  RelatedPairs AllRelated(const Rational& epsilon, const Question& question = {},
                          const Limits& limits = {});
  // Leaves out the distances above `greatest`, which saves time and memory. Under
  // a discount it is the values, as they are rounded, that count.
  DistanceTable AllDistances(const Rational& greatest = 1, const Question& question = {},
                             const Method& method = {}, const Limits& limits = {});
  // Takes about linear time, and merges the classes that edits have made equal.
  StateClasses Classes(const Limits& limits = {});

  // --- Edits. They take effect, together, with the next question. A label or an
  // action that reads like the value of an observed reward, as "cost=2", is refused.

  // Choices are numbered within their state; removing one shifts the later ones. An added delay
  // joins the one that the state has, and stays last.
  std::vector<Choice> Choices(State state) const;
  void ReplaceChoice(State state, std::size_t index, const Choice& choice);
  void AddChoice(State state, const Choice& choice);
  void RemoveChoice(State state, std::size_t index);
  State AddState(Side side);  // Without labels or choices.
  void SetLabel(State state, std::string_view label, bool holds);
  void SetReward(State state, std::string_view structure, const Rational& value);
  void SetInitial(Side side, std::span<const Distribution> distributions);  // In place of all.
  // In order, and all or none. For many choices it is far quicker than a call for each.
  void ReplaceChoices(std::span<const ChoiceReplacement> replacements);

  // Pop takes back all edits since the matching Push, and Commit accepts them in its place. An
  // enclosing Push can still take them back.
  void Push();
  void Pop();
  void Commit();
  // Frees all that has been worked out. The edits, their marks and the counters stay.
  void Reset();

  // The model as edited. Takes linear time if it was. One on demand is explored as by Whole.
  Model model(Side side) const;
  // The same, with limits on that exploring. Throws Error at one.
  Model EditedModel(Side side, const Limits& limits) const;

  // --- About the work.

  // What a user should hear about the models and the observation.
  const std::vector<std::string>& warnings() const;
  // How far the rounding of numbers as they were read can have moved a distance.
  Rational rounding() const;
  Statistics statistics() const;  // Since the solver was made.

 private:
  friend class KantorovichSolver;
  class Impl;
  explicit Solver(std::unique_ptr<Impl> impl);

  std::unique_ptr<Impl> impl_;
};

}  // namespace epsim

#endif  // EPSIM_SOLVER_H_
