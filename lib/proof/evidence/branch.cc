// Follows one branch of a refutation, for as long as two targets seem to stand for each other.
#include <algorithm>

#include "proof/evidence/trace.h"

namespace epsim::internal {
namespace {

class BranchFollower {
 public:
  BranchFollower(const Problem& problem, const Refutation& refutation)
      : graph_(problem.graph), masses_(problem.masses), refutation_(refutation) {}

  Trace Run(Pair pair) const {
    Trace trace;
    while (true) {
      const Failure& failure = refutation_.steps()[refutation_.Find(pair)].failure;
      trace.ending = {{failure.pair.s != pair.s, failure.choice}, failure.cuts.empty()};
      if (failure.cuts.empty()) return trace;
      const Cut& cut = *std::ranges::min_element(failure.cuts, {},
                                                 [](const Cut& c) { return c.mass - c.answered; });
      std::optional<Trace::Leg> leg = Deeper(failure, cut);
      if (!leg) {
        trace.ending.set = cut.set;
        trace.ending.mass = cut.mass;
        trace.ending.answered = cut.answered;
        trace.ending.mixture = failure.mixture;
        return trace;
      }
      leg->move.by_second = trace.ending.move.by_second;
      if (leg->move.by_second) leg->reached = leg->reached.Flipped();
      pair = trace.legs.emplace_back(*leg).reached;
    }
  }

 private:
  struct Counterpart {
    ChoiceId answer;
    Entry entry;
  };

  static bool IsIn(std::span<const StateId> classes, Entry entry) {
    return std::ranges::binary_search(classes, entry.target);
  }

  // The answerer's target that is most like `from`: with its labels, and the closest mass. In a
  // tie, one that the cut does not rule out.
  std::optional<Counterpart> CounterpartOf(Entry from, const Failure& failure,
                                           const Cut& cut) const {
    const auto remoteness = [&](Entry to) {
      return std::pair(std::abs(masses_[from.value] - masses_[to.value]), IsIn(cut.unrelated, to));
    };
    std::optional<Counterpart> best;
    for (const ChoiceId answer : graph_.choices(failure.pair.t)) {
      if (graph_.action(answer) != graph_.action(failure.choice)) continue;
      for (const Entry to : graph_.entries(answer)) {
        if (graph_.label(to.target) == graph_.label(from.target) &&
            (!best || remoteness(to) < remoteness(best->entry))) {
          best = {answer, to};
        }
      }
    }
    return best;
  }

  // If a state of the cut's set has a counterpart of about its mass that is unrelated to it, the
  // real difference lies further on, between those two.
  std::optional<Trace::Leg> Deeper(const Failure& failure, const Cut& cut) const {
    std::optional<Trace::Leg> leg;
    Mass heaviest = 0;
    for (const Entry from : graph_.entries(failure.choice)) {
      const Mass mass = masses_[from.value];
      if (mass <= heaviest || !IsIn(cut.set, from)) continue;
      const std::optional<Counterpart> to = CounterpartOf(from, failure, cut);
      if (!to || !IsIn(cut.unrelated, to->entry)) continue;
      const Mass other = masses_[to->entry.value];
      const Pair next = {from.target, to->entry.target};
      const std::uint32_t step = refutation_.Find(next);
      if (2 * other < mass || other > 2 * mass || step == kNone) continue;
      // States with other actions stand for each other only if nothing else differs here.
      const bool lacks_action = refutation_.steps()[step].failure.cuts.empty();
      if (lacks_action && (other != mass || cut.set.size() > 1)) continue;
      leg = {{false, failure.choice, to->answer}, next};
      heaviest = mass;
    }
    return leg;
  }

  const Graph& graph_;
  const MassTable& masses_;
  const Refutation& refutation_;
};

}  // namespace

Trace TraceOfBranch(const Problem& problem, const Refutation& refutation, Pair pair) {
  return BranchFollower(problem, refutation).Run(pair);
}

}  // namespace epsim::internal
