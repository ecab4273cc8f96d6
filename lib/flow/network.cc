#include "flow/network.h"

#include <algorithm>
#include <bit>

#include "base/bits.h"

namespace epsim::internal {

template <class Mass>
void Network<Mass>::Reset(Entries from, Entries to, const Masses<Mass>& masses) {
  flow_ = 0;
  supply_.clear();
  demand_.clear();
  for (const Entry entry : from) supply_.push_back(masses[entry.value]);
  for (const Entry entry : to) demand_.push_back(masses[entry.value]);
  feeds_.resize(to.size());
  for (Feeds& feeds : feeds_) feeds.clear();
  SetFirstBits(hungry_, to.size());
  Reopen();
}

template <class Mass>
void Network<Mass>::Reopen() {
  refused_.assign(supply_.size() * hungry_.size(), 0);
}

template <class Mass>
void Network<Mass>::Resume(const KeptFlow<Mass>& kept, HasArc has_arc) {
  if (!kept.refused.empty()) refused_ = kept.refused;
  for (const auto& [source, sink, mass] : kept.arcs) {
    if (!has_arc(source, sink)) continue;
    feeds_[sink].push_back({source, mass});
    Settle(source, sink, mass);
  }
}

template <class Mass>
KeptFlow<Mass> Network<Mass>::Kept() const {
  KeptFlow<Mass> kept = {flow_, {}, refused_};
  kept.arcs.reserve(supply_.size() + demand_.size());
  ForEachFlow([&](std::uint32_t source, std::uint32_t sink, const Mass& mass) {
    kept.arcs.push_back({source, sink, mass});
  });
  return kept;
}

template <class Mass>
auto Network<Mass>::FindFeed(std::uint32_t source, std::uint32_t sink) -> Feed* {
  const auto found = std::ranges::find(feeds_[sink], source, &Feed::source);
  return found == feeds_[sink].end() ? nullptr : &*found;
}

// Changes the flow on one arc, and nothing else.
template <class Mass>
void Network<Mass>::Add(std::uint32_t source, std::uint32_t sink, const Mass& mass) {
  Feed* const feed = FindFeed(source, sink);
  if (feed == nullptr) {
    feeds_[sink].push_back({source, mass});
  } else if (feed->mass += mass; feed->mass == 0) {
    *feed = feeds_[sink].back();
    feeds_[sink].pop_back();
  }
}

// Books `mass` at the two ends of a path.
template <class Mass>
void Network<Mass>::Settle(std::uint32_t source, std::uint32_t sink, const Mass& mass) {
  flow_ += mass;
  supply_[source] -= mass;
  demand_[sink] -= mass;
  AssignBit(hungry_, sink, demand_[sink] != 0);
}

template <class Mass>
void Network<Mass>::Route(std::uint32_t source, std::uint32_t sink) {
  const Mass mass = std::min(supply_[source], demand_[sink]);
  if (mass == 0) return;
  Add(source, sink, mass);
  Settle(source, sink, mass);
}

// Calls visit(sink) for the arcs from `source` into `sinks`, until it returns true.
template <class Mass>
template <class Visit>
bool Network<Mass>::AnyArc(std::uint32_t source, const std::vector<std::uint64_t>& sinks,
                           HasArc has_arc, Visit visit) {
  for (const std::uint32_t w : Ids(sinks.size())) {
    std::uint64_t& refused = refused_[source * sinks.size() + w];
    for (std::uint64_t bits = sinks[w] & ~refused; bits != 0; bits &= bits - 1) {
      const std::uint32_t sink = w * 64 + LowestBit(bits);
      if (!has_arc(source, sink)) {
        refused |= BitOf(sink);
      } else if (visit(sink)) {
        return true;
      }
    }
  }
  return false;
}

// Sends what it can along the path that ends with the last step.
template <class Mass>
void Network<Mass>::Push(const PathScratch& scratch, std::uint32_t last_sink) {
  const std::vector<PathScratch::Step>& steps = scratch.steps;
  Mass mass = std::min(supply_[steps[0].source], demand_[last_sink]);
  for (std::size_t i = steps.size() - 1; i != 0; i = steps[i].before) {
    mass = std::min(mass, FindFeed(steps[i].source, steps[i].sink)->mass);
  }
  Add(steps.back().source, last_sink, mass);
  for (std::size_t i = steps.size() - 1; i != 0; i = steps[i].before) {
    Add(steps[i].source, steps[i].sink, Mass(0) - mass);
    Add(steps[steps[i].before].source, steps[i].sink, mass);
  }
  Settle(steps[0].source, last_sink, mass);
}

// Augments along a shortest path from `source`. What a failed search has reached
// stays marked: no later path can lead through it, and it makes up the cut.
template <class Mass>
bool Network<Mass>::FindPath(std::uint32_t source, HasArc has_arc, PathScratch& scratch) {
  scratch.steps.clear();
  scratch.visited.clear();
  const auto reach = [&](PathScratch::Step step) {
    scratch.reached[step.source] = 1;
    scratch.steps.push_back(step);
    return AnyArc(step.source, hungry_, has_arc, [&](std::uint32_t sink) {
      Push(scratch, sink);
      return true;
    });
  };
  bool found = reach({source, kNone, kNone});
  for (std::uint32_t i = 0; !found && i < scratch.steps.size(); ++i) {
    found = AnyArc(scratch.steps[i].source, scratch.unvisited, has_arc, [&](std::uint32_t sink) {
      AssignBit(scratch.unvisited, sink, false);
      scratch.visited.push_back(sink);
      return std::ranges::any_of(feeds_[sink], [&](const Feed& feed) {
        return scratch.reached[feed.source] == 0 && reach({feed.source, sink, i});
      });
    });
  }
  if (!found) return false;
  for (const PathScratch::Step& step : scratch.steps) scratch.reached[step.source] = 0;
  for (const std::uint32_t sink : scratch.visited) AssignBit(scratch.unvisited, sink, true);
  return true;
}

template <class Mass>
void Network<Mass>::Augment(HasArc has_arc, const Mass& goal, PathScratch& scratch,
                            bool all_direct) {
  // Direct arcs first: they cost no search, and usually carry nearly everything.
  const auto is_enough = [&] { return !all_direct && flow_ >= goal; };
  for (std::uint32_t source = 0; source < supply_.size() && !is_enough(); ++source) {
    if (supply_[source] == 0) continue;
    AnyArc(source, hungry_, has_arc, [&](std::uint32_t sink) {
      Route(source, sink);
      ++scratch.augmentations;
      return supply_[source] == 0 || is_enough();
    });
    if (scratch.context != nullptr) scratch.context->Poll(hungry_.size());
  }
  if (flow_ >= goal) return;
  scratch.reached.assign(supply_.size(), 0);
  SetFirstBits(scratch.unvisited, demand_.size());
  for (std::uint32_t source = 0; source < supply_.size() && flow_ < goal; ++source) {
    while (supply_[source] != 0 && scratch.reached[source] == 0 && flow_ < goal &&
           FindPath(source, has_arc, scratch)) {
      ++scratch.augmentations;
      if (scratch.context != nullptr) scratch.context->Poll(scratch.steps.size());
    }
  }
}

#define EPSIM_INSTANTIATE(Mass) template class Network<Mass>;
EPSIM_FOR_EACH_WIDTH(EPSIM_INSTANTIATE)
#undef EPSIM_INSTANTIATE

}  // namespace epsim::internal
