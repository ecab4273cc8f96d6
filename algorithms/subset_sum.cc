// The reduction from subset sum, which shows that the failure of a-priori simulation is
// NP-complete.
//
// For weights w1..wn with sum W and a target T, let K = 1 / (2(W + T) + 1). Each state xi has an
// action of its own, so only xi simulates it.
//
//   s -a-> x0: K(T + 1/2), xi: K wi        t -a-> x0: 2KT        t -a-> xi: 2K wi
//
// A set beats both choices of t exactly if it holds x0, and its weights add up to T.
#include <algorithm>

#include "base/number/fraction.h"
#include "base/out_of_memory.h"
#include "base/require.h"
#include "epsim/generate.h"

namespace epsim {
namespace internal {
namespace {

Model SubsetSumAutomaton(const std::vector<std::uint64_t>& weights, std::uint64_t target) {
  RequireArgument(target > 0 && std::ranges::count(weights, 0) == 0,
                  "the weights and the target must be positive");
  Integer total = target;
  for (const std::uint64_t weight : weights) total += weight;
  const auto times_k = [&](const Integer& n) { return Ratio(n, 2 * total + 1); };

  ModelBuilder builder;
  const StateId s = builder.AddState("s");
  const StateId t = builder.AddState("t");
  const auto add_unique = [&](std::size_t i, const std::string& name) {
    const StateId state = builder.AddState(name);
    builder.AddChoice(state, {Cat("b", i), {{state, 1}}});
    return state;
  };
  const StateId x0 = add_unique(0, "x0");
  Choice of_s = {"a", {{x0, times_k(2 * Integer(target) + 1) / 2}}};
  Choice doubled = {"a"};
  for (std::size_t i = 1; const std::uint64_t weight : weights) {
    const StateId x = add_unique(i, Cat("x", i, "=", weight));
    of_s.distribution.push_back({x, times_k(weight)});
    doubled.distribution.push_back({x, 2 * times_k(weight)});
    ++i;
  }
  builder.AddChoice(s, of_s);
  builder.AddChoice(t, {"a", {{x0, 2 * times_k(target)}}});
  builder.AddChoice(t, doubled);
  builder.AddInitial(s);
  return builder.Build();
}

}  // namespace
}  // namespace internal

Model GenerateSubsetSum(const std::vector<std::uint64_t>& weights, std::uint64_t target) {
  return internal::Guarded([&] { return internal::SubsetSumAutomaton(weights, target); });
}

}  // namespace epsim
