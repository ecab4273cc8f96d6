#include "core/step/parametric_flow.h"

#include <algorithm>

namespace epsim::internal {

Rational ParametricFlow::LowerBound(Pair pair, Distance distance, const Rational& floor) {
  const Graph& graph = problem_.graph;
  const MassTable& masses = problem_.masses;
  // The rules that a kernel can serve are those in which a single answer's flow decides.
  const Filters::Kernel flows_decide = kind_.filters().kernel;
  if (flows_decide == Filters::Kernel::kUnsound || floor == 1) return floor;
  const Mass start = masses.Floor(floor);
  Mass worst = start;
  ForEachChallenge(graph, masses.rates(), pair, kind_.symmetric, [&](const Challenge& challenge) {
    if (challenge.answers.size() > 1 && flows_decide != Filters::Kernel::kDecides) return true;
    const Entries targets = graph.entries(challenge.choice);
    Mass best = masses.one();
    for (const ChoiceId answer : challenge.answers) {
      if (!FlowCache::IsWorthKeeping(targets, graph.entries(answer))) return true;
      const Mass mass = TotalMass(targets, masses) - flows_.ErrorOf(targets, graph.entries(answer));
      const auto [c, d] = challenge.InOrder(challenge.choice, answer);
      best = std::min(best, Breakpoint(c, d, mass, distance, worst));
      if (best == worst) break;
    }
    worst = best;
    return worst < masses.one();
  });
  flows_.counters().augmentations += network_.TakeAugmentations();
  return worst == start ? floor : masses.ToRational(worst);
}

Mass ParametricFlow::Breakpoint(ChoiceId c, ChoiceId d, Mass mass, Distance distance,
                                Mass epsilon) {
  const Entries from = problem_.graph.entries(c);
  const Entries to = problem_.graph.entries(d);
  const auto has_arc = [&](std::uint32_t source, std::uint32_t sink) {
    return distance(from[source].target, to[sink].target) <= epsilon;
  };
  const KeptFlow kept = cache_.Find(c, d);
  ++(kept.arcs.empty() ? flows_.counters().networks_built : flows_.counters().networks_reused);
  if (mass - kept.MassOn(has_arc) <= epsilon) return epsilon;
  network_.Reset(from, to, [&](Entry entry) { return problem_.masses[entry.value]; });
  kept.ResumeIn(network_, has_arc);
  network_.Augment(OneByOne(has_arc), mass - epsilon);
  while (mass - network_.flow() > epsilon) {
    epsilon = OpenCut(from, to, mass, distance, epsilon);
    network_.Reopen();
    network_.Augment(OneByOne(has_arc), mass - epsilon);
  }
  if (epsilon < problem_.masses.one()) cache_.Put(c, d, network_);
  return epsilon;
}

Mass ParametricFlow::OpenCut(Entries from, Entries to, Mass mass, Distance distance, Mass epsilon) {
  entering_.clear();
  for (const std::uint32_t sink : Ids(to.size()))
    entering_.push_back({problem_.masses.one(), sink});
  for (const std::uint32_t source : Ids(from.size())) {
    if (!network_.InCut(source)) continue;
    for (Entering& arc : entering_)
      arc.distance = std::min(arc.distance, distance(from[source].target, to[arc.sink].target));
    std::erase_if(entering_, [&](Entering arc) { return arc.distance <= epsilon; });
    flows_.pulse().Beat(entering_.size());
  }
  std::ranges::sort(entering_, {}, &Entering::distance);
  Mass deficit = mass - network_.flow();
  for (const Entering arc : entering_) {
    if (deficit <= arc.distance) break;
    epsilon = arc.distance;
    deficit -= problem_.masses[to[arc.sink].value];
  }
  return std::max(epsilon, deficit);
}

}  // namespace epsim::internal
