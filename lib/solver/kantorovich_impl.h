// The inside of KantorovichSolver.
#ifndef EPSIM_SOLVER_KANTOROVICH_IMPL_H_
#define EPSIM_SOLVER_KANTOROVICH_IMPL_H_

#include <map>
#include <optional>
#include <vector>

#include "analysis/kantorovich/product.h"
#include "solver/weak_front.h"

namespace epsim {

class KantorovichSolver::Impl {
 public:
  Impl(std::vector<Model> given_models, KantorovichOptions given_options);

  void RequireStates(const std::optional<StatePair>& states) const;

  std::vector<Bounds> BoundsOf(std::span<const std::optional<StatePair>> pairs,
                               const Limits& limits);

  // Calls body(), with the metric and the product at hand.
  template <class Body>
  auto Run(const Limits& limits, Body body) {
    return guard.Run(limits, product, [&] {
      if (!metric) metric.emplace(models, options, top, context);
      if (!product) product.emplace(*metric, context);
      return body();
    });
  }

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

  // These four are for within Run.
  internal::Pair StatesOf(const std::optional<StatePair>& states) const;
  // The pairs of the product whose largest distance is that of the states: two for kTwoWay.
  std::vector<internal::PairId> RootsOf(const std::optional<StatePair>& states);
  // Writes each pair's bounds, even if it throws.
  void Narrow(std::span<const std::optional<StatePair>> pairs, std::span<Bounds> bounds);
  // Narrows first, unless that was tried and interrupted.
  Rational BoundToCertify(const std::optional<StatePair>& states);

  // Leaves room for rounding the bounds to short decimals.
  internal::Cost Gap() const { return metric->FloorCost(options.delta * Rational(49, 50)); }

  std::vector<Model> models;
  KantorovichOptions options;
  std::vector<std::string> warnings;
  Rational top;
  internal::CallGuard guard;
  internal::Context& context = guard.context();
  std::optional<internal::kantorovich::Metric> metric;
  std::optional<internal::kantorovich::Product> product;
  std::optional<internal::WeakFront<KantorovichSolver, KantorovichOptions>> weak;
  std::map<std::optional<StatePair>, Rational> interrupted;  // With the upper bound of the answer.
};

}  // namespace epsim

#endif  // EPSIM_SOLVER_KANTOROVICH_IMPL_H_
