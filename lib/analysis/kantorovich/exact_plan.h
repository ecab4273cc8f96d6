// A cheapest plan between two choices, with their masses in fractions.
#ifndef EPSIM_ANALYSIS_KANTOROVICH_EXACT_PLAN_H_
#define EPSIM_ANALYSIS_KANTOROVICH_EXACT_PLAN_H_

#include <vector>

#include "absl/functional/function_ref.h"
#include "analysis/kantorovich/product.h"

namespace epsim::internal::kantorovich {

struct ExactPlan {
  struct Arc {
    std::size_t source;  // Positions among the entries of the two choices.
    std::size_t sink;
    Rational mass;
  };

  std::vector<Arc> arcs;
  // In units of Cost, with what the first choice must drop, or the second.
  Rational cost_for_first;
  Rational cost_for_second;

  const Rational& CostFor(bool by_second) const {
    return by_second ? cost_for_second : cost_for_first;
  }
};

// One serves one thread.
class ExactPlanner {
 public:
  ExactPlanner(const Metric& metric, Pulse& pulse)
      : metric_(metric),
        in_words_(true, pulse, uncounted_),
        in_fractions_(true, pulse, uncounted_) {}

  // `cells` are those of the two choices, and the values are by pair. A plan holds until the next
  // call.
  const ExactPlan& Solve(ChoiceId first, ChoiceId second, const PairId* cells, const Cost* values);
  const ExactPlan& Solve(ChoiceId first, ChoiceId second, const PairId* cells,
                         absl::FunctionRef<Rational(PairId)> value_of);

 private:
  template <class Price, class ValueOf>
  const ExactPlan& SolveBy(Transport<Rational, Price>& transport, ChoiceId first, ChoiceId second,
                           const PairId* cells, const ValueOf& value_of);
  TransportSide<Rational> SideOf(ChoiceId choice, const Rational& thinning,
                                 std::vector<Rational>& masses) const;

  const Metric& metric_;
  Statistics uncounted_;
  Transport<Rational, Cost> in_words_;
  Transport<Rational, Rational> in_fractions_;
  std::vector<Rational> from_;
  std::vector<Rational> to_;
  ExactPlan plan_;
};

}  // namespace epsim::internal::kantorovich

#endif  // EPSIM_ANALYSIS_KANTOROVICH_EXACT_PLAN_H_
