// A cheapest plan between two choices, with their masses in fractions.
#ifndef EPSIM_KANTOROVICH_EXACT_PLAN_H_
#define EPSIM_KANTOROVICH_EXACT_PLAN_H_

#include <vector>

#include "kantorovich/product.h"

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
      : metric_(metric), transport_(true, pulse, uncounted_) {}

  // `cells` are those of the two choices, and `values` is by pair. It holds until the next call.
  const ExactPlan& Solve(ChoiceId first, ChoiceId second, const PairId* cells, const Cost* values);

 private:
  Transport<Rational>::Side SideOf(ChoiceId choice, std::vector<Rational>& masses) const;

  const Metric& metric_;
  Statistics uncounted_;
  Transport<Rational> transport_;
  std::vector<Rational> from_;
  std::vector<Rational> to_;
  ExactPlan plan_;
};

}  // namespace epsim::internal::kantorovich

#endif  // EPSIM_KANTOROVICH_EXACT_PLAN_H_
