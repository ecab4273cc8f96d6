#include "analysis/kantorovich/exact_plan.h"

namespace epsim::internal::kantorovich {

TransportSide<Rational> ExactPlanner::SideOf(ChoiceId choice, const Rational& thinning,
                                             std::vector<Rational>& masses) const {
  const Entries entries = metric_.graph().entries(choice);
  masses.clear();
  for (const Entry entry : entries) masses.push_back(metric_.masses().exact(entry.value));
  if (thinning == 1) return {masses, ExactTotal(entries, metric_.masses())};
  for (Rational& mass : masses) mass = mass * thinning;
  return {masses, thinning};
}

template <class Price, class ValueOf>
const ExactPlan& ExactPlanner::SolveBy(Transport<Rational, Price>& transport, ChoiceId first,
                                       ChoiceId second, const PairId* cells,
                                       const ValueOf& value_of) {
  const auto thinning = [&](ChoiceId choice, ChoiceId answer) {
    return ExactThinningOf(metric_.graph(), metric_.masses(), choice, answer);
  };
  const TransportSide<Rational> from =
      SideOf(first, metric_.ThinsFirst(first, second) ? thinning(second, first) : 1, from_);
  const TransportSide<Rational> to = SideOf(second, thinning(first, second), to_);
  const auto cost = [&](std::size_t i, std::size_t j) {
    return value_of(cells[i * to_.size() + j]);
  };
  plan_.arcs.clear();
  Rational sum;
  transport.Solve(from, to, cost, nullptr, [&](std::size_t i, std::size_t j, const Rational& mass) {
    if (mass == 0) return;
    plan_.arcs.push_back({i, j, mass});
    sum = sum + mass * cost(i, j);
  });
  const Rational surplus = (from.total - to.total) * metric_.top_cost();
  plan_.cost_for_first = sum + std::max<Rational>(surplus, 0);
  plan_.cost_for_second = sum + std::max<Rational>(-surplus, 0);
  return plan_;
}

const ExactPlan& ExactPlanner::Solve(ChoiceId first, ChoiceId second, const PairId* cells,
                                     const Cost* values) {
  return SolveBy(in_words_, first, second, cells, [values](PairId id) { return values[id]; });
}

const ExactPlan& ExactPlanner::Solve(ChoiceId first, ChoiceId second, const PairId* cells,
                                     absl::FunctionRef<Rational(PairId)> value_of) {
  return SolveBy(in_fractions_, first, second, cells, value_of);
}

}  // namespace epsim::internal::kantorovich
