#include "algorithms/exact.h"

namespace epsim::internal {

PairValues Exact(const Problem& problem, TestKind kind, const PairIndex& candidates) {
  problem.context.Enter("iteration");
  const Reservation memory(problem.context, 2 * sizeof(std::uint32_t) * candidates.size());
  const std::unique_ptr<StepTest> test = StepTest::Create(problem, kind);
  Interner<Integer> values;
  std::vector<std::uint32_t> d(candidates.size(), values.Intern(0));

  // The relation changes only at values of d, so try those in ascending order.
  const auto least_epsilon = [&](Pair pair, Integer epsilon) {
    while (epsilon < problem.one()) {
      Integer next_value = problem.one();
      const Integer key = test->Key(pair, [&](StateId u, StateId v) {
        const PairId id = candidates.Find(u, v);
        if (id == kNoPair) return u == v;
        if (values[d[id]] <= epsilon) return true;
        next_value = std::min(next_value, values[d[id]]);
        return false;
      });
      if (key <= next_value) return std::max(epsilon, key);
      epsilon = next_value;
    }
    return epsilon;
  };

  std::vector<std::uint32_t> next = d;
  do {
    d = next;
    candidates.ForEach([&](PairId id, Pair pair) {
      const Integer epsilon = least_epsilon(pair, values[d[id]]);
      if (epsilon != values[d[id]]) next[id] = values.Intern(epsilon);
      problem.context.Poll(16);
    });
    test->Report();
  } while (next != d);

  PairValues distances = {.of_pair = std::move(d), .values = {}};
  for (const Integer& value : values.items()) {
    distances.values.push_back(problem.masses.ToRational(value));
  }
  return distances;
}

}  // namespace epsim::internal
