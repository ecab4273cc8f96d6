#include "analysis/kantorovich/state_bounds.h"

#include "base/bits.h"
#include "base/graph/components.h"

namespace epsim::internal::kantorovich {

void StateBounds::Afford(std::size_t work) {
  const Graph& graph = metric_.graph();
  if (!metric_.tuning().state_values || has_tried_profiles_ || 8 * work < graph.Size()) return;
  context_.Enter("state values");
  if (!has_tried_drifts_) {
    memory_.Resize(graph.state_count() * (sizeof(Drift) + sizeof(std::uint64_t)));
    if (metric_.PartsUnlessEqual()) bottoms_ = BottomComponents();
    if (HasDrifts(metric_)) drifts_ = DriftsOf(metric_, context_);
    has_tried_drifts_ = true;
    ++context_.statistics().state_values;
  }
  if (work < 2 * graph.Size()) return;
  if (context_.CanSpare(4 * Profiles::BytesFor(metric_))) {
    memory_.Resize(memory_.bytes() + Profiles::BytesFor(metric_));
    profiles_ = Profiles(metric_, context_);
    ++context_.statistics().state_values;
  }
  has_tried_profiles_ = true;
}

std::vector<std::uint64_t> StateBounds::BottomComponents() const {
  const Graph& graph = metric_.graph();
  std::vector<std::uint64_t> bottoms(graph.state_count());
  std::size_t count = 0;
  ForEachComponent(
      graph.state_count(), graph.states(), [](StateId) { return true; },
      [&](StateId id) { return graph.entries_of_state(id); }, &Entry::target, context_,
      [&](std::span<StateId> members) {
        std::uint64_t below = 0;
        for (const StateId id : members) {
          for (const Entry entry : graph.entries_of_state(id)) below |= bottoms[entry.target];
        }
        if (below == 0) below = BitOf(count++);
        for (const StateId id : members) bottoms[id] = below;
      });
  return bottoms;
}

Cost StateBounds::Lower(Pair pair) const {
  if (metric_.IsRoot(pair.s)) return 0;
  if (!bottoms_.empty() && (bottoms_[pair.s] & bottoms_[pair.t]) == 0) return metric_.top_cost();
  Cost lower = profiles_.Lower(pair);
  if (drifts_.empty()) return lower;
  lower = std::max(lower, drifts_[pair.s].lower - drifts_[pair.t].upper);
  if (!metric_.kind().symmetric) return lower;
  return std::max(lower, drifts_[pair.t].lower - drifts_[pair.s].upper);
}

Cost StateBounds::Upper(Pair pair) const {
  if (drifts_.empty() || metric_.IsRoot(pair.s)) return metric_.top_cost();
  return std::min(metric_.top_cost(), drift(pair.s) + drift(pair.t));
}

}  // namespace epsim::internal::kantorovich
