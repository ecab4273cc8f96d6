#include "kantorovich/exact_plan.h"

namespace epsim::internal::kantorovich {

Transport<Rational>::Side ExactPlanner::SideOf(ChoiceId choice,
                                               std::vector<Rational>& masses) const {
  const Entries entries = metric_.graph().entries(choice);
  masses.clear();
  for (const Entry entry : entries) masses.push_back(metric_.masses().exact(entry.value));
  return {masses, ExactTotal(entries, metric_.masses())};
}

const ExactPlan& ExactPlanner::Solve(ChoiceId first, ChoiceId second, const PairId* cells,
                                     const Cost* values) {
  const Transport<Rational>::Side from = SideOf(first, from_);
  const Transport<Rational>::Side to = SideOf(second, to_);
  const auto cost = [&](std::size_t i, std::size_t j) { return values[cells[i * to_.size() + j]]; };
  plan_.arcs.clear();
  Rational sum;
  transport_.Solve(from, to, cost, nullptr,
                   [&](std::size_t i, std::size_t j, const Rational& mass) {
                     if (mass == 0) return;
                     plan_.arcs.push_back({i, j, mass});
                     sum = sum + mass * cost(i, j);
                   });
  const Rational surplus = (from.total - to.total) * metric_.top_cost();
  plan_.cost_for_first = sum + std::max<Rational>(surplus, 0);
  plan_.cost_for_second = sum + std::max<Rational>(-surplus, 0);
  return plan_;
}

}  // namespace epsim::internal::kantorovich
