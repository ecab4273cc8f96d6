#include "refine/revision.h"

#include <algorithm>

#include "refine/refutation.h"

namespace epsim::internal {
namespace {

bool IsEverDead(const PairGraph::Node& node) { return node.death.lower != kZeroLevel; }

bool HasArcIn(const PairGraph& pairs, Pair pair, const std::vector<bool>& nodes) {
  const Graph& graph = pairs.problem().graph;
  const auto joins = [&](ChoiceId c, ChoiceId d) {
    for (const Entry from : graph.entries(c)) {
      for (const Entry to : graph.entries(d)) {
        const NodeId id = pairs.Find({from.target, to.target});
        if (id != kNone && nodes[id]) return true;
      }
    }
    return false;
  };
  return !ForEachAction(graph, pair, [&](IdRange mine, IdRange theirs) {
    return std::ranges::none_of(mine, [&](ChoiceId c) {
      return std::ranges::any_of(theirs, [&](ChoiceId d) { return joins(c, d); });
    });
  });
}

// A death leans only on those that precede it, so one pass in that order will do.
void ReviveDependents(PairGraph& pairs, std::vector<NodeId>& dead, std::vector<bool>& revived) {
  std::ranges::sort(
      dead, [&](NodeId a, NodeId b) { return pairs.Precedes(pairs[a].death, pairs[b].death); });
  bool any = false;
  std::vector<bool> earlier(revived.size());
  for (const NodeId id : dead) {
    if (!revived[id] && !(any && HasArcIn(pairs, pairs[id].pair, earlier))) continue;
    any = true;
    earlier[id] = true;
    pairs[id].death = {};
  }
}

}  // namespace

void BeforeEdit(Search& search) {
  search.DropUnfinished();
  PairGraph& pairs = search.pairs();
  if (pairs.envelopes().empty()) return;
  const Problem& problem = pairs.problem();
  FailureFinder finder(problem, pairs.kind());
  Refutation core(problem, pairs.kind());
  const auto step_of = [&](Pair pair) -> Refutation::Step {
    const Integer lower = pairs.level(pairs[pairs.Find(pair)].death.lower);
    return {FailureOfDead(pairs, finder, pair, lower - 1), {}};
  };
  // Past this, a new envelope is cheaper. The steps finished so far stand alone.
  const std::size_t most_steps = 64 + problem.graph.state_count();
  for (const NodeId root : search.roots() | std::views::reverse) {
    if (IsEverDead(pairs[root]) && !core.Add(pairs[root].pair, step_of, most_steps)) break;
  }
  for (const NodeId id : Ids(pairs.size())) {
    PairGraph::Node& node = pairs[id];
    node.death.envelope = kNone;
    if (IsEverDead(node) && core.Find(node.pair) == kNone) node.death = {};
  }
  pairs.DropEnvelopes();
}

void AfterEdit(Search& search, std::span<const StateId> changed) {
  PairGraph& pairs = search.pairs();
  pairs.Grow();
  if (changed.empty()) return;
  std::vector<bool> is_changed(pairs.problem().graph.state_count());
  for (const StateId state : changed) is_changed[state] = true;

  std::vector<NodeId> dead;
  std::vector<bool> revived(pairs.size());
  bool any_revived = false;
  for (const NodeId id : Ids(pairs.size())) {
    PairGraph::Node& node = pairs[id];
    node.upper = kNeverLevel;
    if (IsEverDead(node)) dead.push_back(id);
    if (!is_changed[node.pair.s] && !is_changed[node.pair.t]) continue;
    node.slack = kNeverLevel;
    revived[id] = IsEverDead(node);
    any_revived |= revived[id];
  }
  if (any_revived) ReviveDependents(pairs, dead, revived);
}

}  // namespace epsim::internal
