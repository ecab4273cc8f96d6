// The Kantorovich distance, which bounds the difference in every property of the labels, and with
// rewards that in value (Desharnais, Gupta, Jagadeesan and Panangaden; Ferns, Panangaden and
// Precup).
//
// It is the least function k in which k(s, t) is top() if the labels differ, and else the greatest
// over the choices of either state, of the least over the answers with its action, of
//
//   |r - r'| + gamma * (the least cost of moving the choice's mass onto the answer),
//
// but at most top(). Moving from u to v costs k(u, v), and dropping mass costs top(), as does a
// choice without an answer. r is the state's reward plus the choice's. docs/kantorovich.md has
// more.
//
//   const Bounds k = KantorovichSolver(specification, implementation).Distance();
#ifndef EPSIM_KANTOROVICH_H_
#define EPSIM_KANTOROVICH_H_

#include <memory>
#include <optional>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "epsim/solver.h"

namespace epsim {
namespace internal {
struct KantorovichValues;
}  // namespace internal

struct KantorovichOptions {
  // For kSimulation only the choices of the first state count, and only a reward that is greater
  // there. kTwoWay is the larger of the two directions. The a-priori relations are refused.
  Relation relation = Relation::kBisimulation;
  Rational gamma = 1;               // Above 0, and at most 1.
  Rational delta = {1, 1'000'000};  // How far apart the bounds may be.
  // It may name one reward structure, if gamma is below 1. Rewards count by their difference.
  Observation observation = {};
  // These count here: quotient, closed_forms, flow_reuse, namesakes, shape, on_the_fly, policies,
  // exact_cycles, state_values, focus, scout and look_ahead.
  Tuning tuning = {};
  bool relative = false;  // Whether delta is a share of the lower bound.
};

// Bounds for all ordered pairs of states. Copies are cheap, and any number of threads may read one.
// An unknown state throws Error.
class KantorovichTable {
 public:
  Bounds At(State first, State second) const;
  // The lower and the upper bound, rounded outwards. Far quicker than At.
  std::pair<double, double> DoublesAt(State first, State second) const;
  // The limit that left some bounds more than delta apart, if any.
  const std::optional<Error>& interruption() const;

 private:
  friend class KantorovichSolver;
  explicit KantorovichTable(std::shared_ptr<const internal::KantorovichValues> values)
      : values_(std::move(values)) {}

  std::shared_ptr<const internal::KantorovichValues> values_;
};

// It keeps the pairs that it has met, and their bounds, for later questions. One serves one thread
// at a time. A bad argument throws Error.
class KantorovichSolver {
 public:
  // These only check the options. With one model, all states are Left.
  explicit KantorovichSolver(const Model& model, const KantorovichOptions& options = {});
  KantorovichSolver(const Model& left, const Model& right, const KantorovichOptions& options = {});
  // With a model on demand, AllDistances and Certify throw Error. See on_demand.h.
  explicit KantorovichSolver(const OnDemand& model, const KantorovichOptions& options = {});
  KantorovichSolver(const OnDemand& left, const OnDemand& right,
                    const KantorovichOptions& options = {});
  KantorovichSolver(KantorovichSolver&&) noexcept;
  KantorovichSolver& operator=(KantorovichSolver&&) noexcept;
  ~KantorovichSolver();

  // By default of the two whole models. The bounds are always sound, and at most delta apart unless
  // they have an interruption: a limit, or kTooLarge if delta is too fine for 58 bits.
  Bounds Distance(const std::optional<StatePair>& states = {}, const Limits& limits = {});
  std::vector<Bounds> Distances(std::span<const StatePair> pairs, const Limits& limits = {});
  // Throws Error at a limit that comes before it has numbered all pairs.
  KantorovichTable AllDistances(const Limits& limits = {});

  // Proves the best upper bound so far: that of Distance, even if a limit interrupted that.
  // If the pair has not been asked about, it asks first. Throws Error at a limit.
  Certificate Certify(const std::optional<StatePair>& states = {}, const Limits& limits = {});

  // Edits, as those of Solver. While runs are so unlikely to meet them that delta has room for it,
  // Distance and Distances answer from the work on the old models, in linear time. Otherwise, for
  // the other questions and for models on demand, the solver starts afresh. In a model on demand,
  // an edit must keep to the range of the rewards.
  std::vector<Choice> Choices(State state) const;
  void ReplaceChoice(State state, std::size_t index, const Choice& choice);
  void ReplaceChoices(std::span<const ChoiceReplacement> replacements);
  void AddChoice(State state, const Choice& choice);
  void RemoveChoice(State state, std::size_t index);
  void SetLabel(State state, std::string_view label, bool holds);
  Model model(Side side) const;
  Model EditedModel(Side side, const Limits& limits) const;

  // The greatest distance: 1, or the range of the rewards and 0 over 1 - gamma if that is more.
  // Edits change it with the next question.
  const Rational& top() const;
  const std::vector<std::string>& warnings() const;
  Statistics statistics() const;  // Since the solver was made.

 private:
  class Impl;
  std::unique_ptr<Impl> impl_;
};

}  // namespace epsim

#endif  // EPSIM_KANTOROVICH_H_
