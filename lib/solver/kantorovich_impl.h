// The inside of KantorovichSolver.
#ifndef EPSIM_SOLVER_KANTOROVICH_IMPL_H_
#define EPSIM_SOLVER_KANTOROVICH_IMPL_H_

#include <map>
#include <optional>
#include <set>
#include <vector>

#include "algorithms/kantorovich.h"
#include "analysis/kantorovich/parting.h"
#include "solver/solver_impl.h"

namespace epsim {

class KantorovichSolver::Impl {
 public:
  Impl(std::span<const OnDemand> given_models, KantorovichOptions given_options,
       internal::Context* outer = nullptr);

  void RequireStates(const std::optional<StatePair>& states) const;
  bool IsTooWide(const Bounds& bounds) const;

  std::vector<Bounds> BoundsOf(std::span<const std::optional<StatePair>> pairs,
                               const Limits& limits);

  // Calls body(), with the metric and the product at hand.
  template <class Body>
  auto Run(const Limits& limits, Body body) {
    return guard.Run(limits, product, [&] {
      Prepare(/*lumps=*/!is_unlumped);
      return body();
    });
  }
  void Prepare(bool lumps);

  // In place of Run with hidden steps: calls ask(reduced models, their solver, the limits left).
  template <class Ask>
  auto RunWeak(const Limits& limits, const internal::WeakScope& scope, Ask ask) {
    return guard.Run(limits, weak, [&] {
      if (!weak || weak->reduced().scope() != scope) weak.emplace(models, options, scope, context);
      KantorovichSolver& inner = weak->Exact();
      return ask(weak->reduced(), inner, weak->rest());
    });
  }
  bool is_weak() const { return internal::IsWeak(options.observation); }

  // These are for within Run.
  internal::Pair StatesOf(const std::optional<StatePair>& states) const;
  // The pairs of the product whose largest distance is that of the states: two for kTwoWay.
  std::vector<internal::PairId> RootsOf(const std::optional<StatePair>& states);
  std::vector<internal::PairId> RootsOf(std::span<const std::optional<StatePair>> pairs);
  internal::kantorovich::Task TaskOf(std::span<const std::optional<StatePair>> pairs,
                                     std::span<const internal::PairId> roots,
                                     internal::Cost gap) const;
  // Tightens `bounds` to those of the roots, which it widens by `slack`.
  void WriteBounds(std::span<const internal::PairId> roots, internal::Cost slack,
                   std::span<Bounds> bounds) const;
  // Writes each pair's bounds, even if it throws. Returns false if they need the quotient.
  bool Narrow(std::span<const std::optional<StatePair>> pairs, std::span<Bounds> bounds);
  // Narrows first, unless that was tried and interrupted.
  Rational BoundToCertify(const std::optional<StatePair>& states);

  // The asked states of one model, and the most of them that are in one pair.
  std::pair<std::vector<StateId>, int> StartsOn(
      std::size_t side, std::span<const std::optional<StatePair>> pairs) const;
  bool StaysNearStart(std::span<const std::optional<StatePair>> pairs);
  Rational BoundByNamesakes(const std::optional<StatePair>& states);

  // See kantorovich_cuts.cc.
  using Cuts = internal::CutFront<Impl>;
  bool has_hosts() const { return editor && editor->impl_->log.has_hosts(); }
  void RequireWholeModels() const;
  void RequireRewardInRange(State state, const Choice& choice);
  void TakeEditsOnDemand();
  Cuts& CutsFor(const internal::AskedPairs& pairs);
  Rational AllowedGap(const Cuts& front) const;
  void NarrowBothEnds(Cuts& front) const;
  bool NarrowOnCut(Cuts& front) const;
  std::vector<Bounds> BoundsOnDemand(std::span<const std::optional<StatePair>> pairs,
                                     const Limits& limits);

  // See kantorovich_edits.cc.
  SolverOptions ChecksOfEdits() const;
  Solver& Editor();
  const internal::EditLog& log() { return Editor().impl_->log; }
  void Note(State state, const Choice* choice = nullptr);
  bool OldWorkMayServe();
  void TakeEdits();
  Rational ShiftOf(std::span<const std::optional<StatePair>> pairs);
  bool BoundByOldWork(std::span<const std::optional<StatePair>> pairs, std::span<Bounds> bounds);

  // Leaves room for rounding the bounds to short decimals.
  internal::Cost Gap() const {
    return metric->FloorCost(options.delta * (options.relative ? top : 1) * Rational(49, 50));
  }

  std::vector<Model> models;
  KantorovichOptions options;
  std::vector<std::string> warnings;
  Rational top;
  internal::CallGuard guard;
  internal::Context& context = guard.context();
  std::optional<internal::kantorovich::Metric> metric;
  std::optional<internal::kantorovich::Product> product;
  bool is_unlumped = false;  // Whether the metric has skipped the quotient, for a local question.
  std::optional<internal::WeakFront<KantorovichSolver, KantorovichOptions>> weak;
  std::map<std::optional<StatePair>, Rational> interrupted;  // With the upper bound of the answer.
  // The edits that `models` lack. With models on demand it is always there, and has those too.
  std::optional<Solver> editor;
  std::set<State> edited;
  // The upper bounds that were given without a product of the present models. A certificate must be
  // as good.
  std::map<std::optional<StatePair>, Rational> promised;
  std::array<std::optional<internal::kantorovich::Parting>, 2> partings;
  std::unique_ptr<Cuts> cuts;
};

}  // namespace epsim

#endif  // EPSIM_SOLVER_KANTOROVICH_IMPL_H_
