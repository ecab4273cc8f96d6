#include "refine/lemma.h"

#include <algorithm>

#include "refine/refutation.h"

namespace epsim::internal {

Lemma::Lemma(PairGraph& pairs, std::span<const Pair> roots) {
  const Problem& problem = pairs.problem();
  const auto death_of = [&](Pair pair) { return pairs[pairs.FindOrAdd(pair)].death; };
  FailureFinder finder(problem, pairs.kind());
  Refutation core(problem, pairs.kind());
  const auto step_of = [&](Pair pair) -> Refutation::Step {
    return {FailureOfDead(pairs, finder, pair, pairs.level(death_of(pair).lower) - 1), {}};
  };
  // Past this, a new envelope is cheaper.
  const std::size_t most_steps = 64 + problem.graph.state_count();
  for (const Pair root : roots | std::views::reverse) {
    if (death_of(root).lower == kZeroLevel) continue;
    if (!core.Add(root, step_of, most_steps)) break;
    conclusions_.emplace_back(root, death_of(root).lower);
  }
  if (conclusions_.empty()) return;
  for (const Refutation::Step& step : core.steps()) {
    deaths_.emplace_back(step.failure.pair, death_of(step.failure.pair)).second.envelope = kNone;
  }
}

LevelId Lemma::LowerOf(Pair root) const {
  const auto found = std::ranges::find(conclusions_, root, &std::pair<Pair, LevelId>::first);
  return found == conclusions_.end() ? kZeroLevel : found->second;
}

bool Lemma::Mentions(const std::vector<bool>& states) const {
  return std::ranges::any_of(deaths_ | std::views::keys,
                             [&](Pair pair) { return states[pair.s] || states[pair.t]; });
}

void Lemma::TeachTo(PairGraph& pairs) const {
  for (const auto& [pair, death] : deaths_) {
    Death& known = pairs[pairs.FindOrAdd(pair)].death;
    if (pairs.Precedes(death, known)) known = death;
  }
}

}  // namespace epsim::internal
