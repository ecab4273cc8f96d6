#include "algorithms/exact.h"

#include "base/interner.h"
#include "core/step/parametric_flow.h"

namespace epsim::internal {

PairValues Exact(const DistanceTask& task) {
  Context& context = task.problem.context;
  context.Enter("iteration");
  const MassTable& masses = task.problem.masses;
  const PairLayout& layout = task.candidates;
  const Reservation memory(context, 2 * sizeof(std::uint32_t) * 64 * layout.word_count());
  const Bits candidates = layout.Candidates(context);
  const auto index_of = [](PairWord place) { return 64 * place.word + LowestBit(place.bits); };
  const auto for_each_pair = [&](const auto& visit) {
    layout.ForEachWord([&](std::uint32_t row, std::size_t word) {
      layout.ForEachIn(row, {word, candidates[word]},
                       [&](Pair pair) { visit(pair, layout.Find(pair)); });
    });
  };
  FlowCache flows(context);
  StepRule rule(task.problem, task.kind, &flows);
  ParametricFlow parametric(task.problem, task.kind, rule.flows(), flows);
  Interner<Rational> values;
  std::vector<std::uint32_t> d = LargeVector(64 * layout.word_count(), values.Intern(0), context);
  std::vector<Mass> units;  // Of each value, rounded down.
  const auto d_in_units = [&](StateId u, StateId v) {
    return layout.Contains(candidates, {u, v}) ? units[d[index_of(layout.Find({u, v}))]]
                                               : masses.one();
  };

  // The relation changes only at values of d, so try those in ascending order. A parametric flow
  // skips the ones that must fail, and leaves its flows for the rule to confirm.
  const auto least_epsilon = [&](Pair pair, Rational epsilon) {
    if (task.problem.tuning.flow_reuse) epsilon = parametric.LowerBound(pair, d_in_units, epsilon);
    while (epsilon < 1) {
      Rational next_value = 1;
      const auto related = [&](StateId u, StateId v) {
        if (!layout.Contains(candidates, {u, v})) return false;
        const Rational& value = values[d[index_of(layout.Find({u, v}))]];
        if (value > epsilon) next_value = std::min(next_value, value);
        return value <= epsilon;
      };
      Rational deficit = rule.Deficit(pair, related, epsilon);
      if (deficit <= next_value) return deficit;
      epsilon = next_value;
    }
    return epsilon;
  };

  std::vector<std::uint32_t> next = LargeVector(d.size(), values.Intern(0), context);
  do {
    d = next;
    for (auto i = units.size(); i < values.size(); ++i)
      units.push_back(masses.Floor(values.items()[i]));
    for_each_pair([&](Pair pair, PairWord place) {
      next[index_of(place)] = values.Intern(least_epsilon(pair, values[d[index_of(place)]]));
      context.Poll(16);
    });
    rule.flows().Report(context.statistics());
  } while (next != d);

  PairValues distances = {.stamps = Stamps(layout.word_count(), context),
                          .values = std::move(values).Take()};
  for_each_pair([&](Pair, PairWord place) { distances.stamps.Add(place, d[index_of(place)]); });
  return distances;
}

}  // namespace epsim::internal
