#include "core/flow/network.h"

#include <algorithm>

#include "base/check.h"

namespace epsim::internal {

template <class Number>
void Network<Number>::Start() {
  flow_ = 0;
  if (feeds_.size() < demand_.size()) feeds_.resize(demand_.size());
  unfilled_.assign(WordsFor(demand_.size()), 0);
  for (const std::uint32_t sink : Ids(demand_.size())) {
    feeds_[sink].clear();
    if (demand_[sink] != 0) unfilled_[sink / 64] |= BitOf(sink);
  }
  Reopen();
}

template <class Number>
auto Network<Number>::FindFeed(std::uint32_t source, std::uint32_t sink) -> Feed* {
  const auto found = std::ranges::find(feeds_[sink], source, &Feed::source);
  return found == feeds_[sink].end() ? nullptr : &*found;
}

// Changes the flow on one arc, and nothing else.
template <class Number>
void Network<Number>::Add(std::uint32_t source, std::uint32_t sink, const Number& mass) {
  Feed* const feed = FindFeed(source, sink);
  if (feed == nullptr) {
    feeds_[sink].push_back({source, mass});
  } else if (feed->mass += mass; feed->mass == 0) {
    *feed = feeds_[sink].back();
    feeds_[sink].pop_back();
  }
}

// Books `mass` at the two ends of a path.
template <class Number>
void Network<Number>::Book(std::uint32_t source, std::uint32_t sink, const Number& mass) {
  flow_ += mass;
  supply_[source] -= mass;
  demand_[sink] -= mass;
  AssignBit(unfilled_, sink, demand_[sink] != 0);
}

template <class Number>
void Network<Number>::Route(std::uint32_t source, std::uint32_t sink, const Number& mass) {
  Add(source, sink, mass);
  Book(source, sink, mass);
}

template <class Number>
void Network<Number>::Route(std::uint32_t source, std::uint32_t sink) {
  const Number mass = std::min(supply_[source], demand_[sink]);
  if (mass == 0) return;
  Route(source, sink, mass);
  ++augmentations_;
}

// Calls visit(sink) for the arcs from `source` into `sinks`, until it returns true.
template <class Number>
template <class Visit>
bool Network<Number>::AnyArc(std::uint32_t source, const Bits& sinks, AskArcs ask, Visit visit) {
  for (const std::uint32_t w : Ids(sinks.size())) {
    ArcWord& arcs = arcs_[source * sinks.size() + w];
    for (std::uint64_t wanted = sinks[w]; (wanted &= arcs.present | ~arcs.known) != 0;) {
      if ((wanted & arcs.present) == 0) {
        const ArcWord more = ask(source, w, wanted);
        arcs = {arcs.known | more.known, arcs.present | more.present};
        continue;
      }
      const std::uint32_t sink = w * 64 + LowestBit(wanted & arcs.present);
      if (visit(sink)) return true;
      wanted &= ~BitOf(sink);
    }
  }
  return false;
}

// Sends what it can along the path that ends with the last step.
template <class Number>
void Network<Number>::Push(std::uint32_t last_sink) {
  Number mass = std::min(supply_[steps_[0].source], demand_[last_sink]);
  for (std::size_t i = steps_.size() - 1; i != 0; i = steps_[i].before) {
    mass = std::min(mass, FindFeed(steps_[i].source, steps_[i].sink)->mass);
  }
  Add(steps_.back().source, last_sink, mass);
  for (std::size_t i = steps_.size() - 1; i != 0; i = steps_[i].before) {
    Add(steps_[i].source, steps_[i].sink, Number(0) - mass);
    Add(steps_[steps_[i].before].source, steps_[i].sink, mass);
  }
  Book(steps_[0].source, last_sink, mass);
  ++augmentations_;
}

// Augments along a shortest path from `source`. What a failed search has reached
// stays marked: no later path can lead through it, and it makes up the cut.
template <class Number>
bool Network<Number>::FindPath(std::uint32_t source, AskArcs ask) {
  steps_.clear();
  visited_.clear();
  const auto reach = [&](Step step) {
    reached_[step.source] = 1;
    steps_.push_back(step);
    return AnyArc(step.source, unfilled_, ask, [&](std::uint32_t sink) {
      Push(sink);
      return true;
    });
  };
  bool found = reach({source, kNone, kNone});
  for (std::uint32_t i = 0; !found && i < steps_.size(); ++i) {
    found = AnyArc(steps_[i].source, unvisited_, ask, [&](std::uint32_t sink) {
      AssignBit(unvisited_, sink, false);
      visited_.push_back(sink);
      return std::ranges::any_of(feeds_[sink], [&](const Feed& feed) {
        return reached_[feed.source] == 0 && reach({feed.source, sink, i});
      });
    });
  }
  if (!found) return false;
  for (const Step& step : steps_) reached_[step.source] = 0;
  for (const std::uint32_t sink : visited_) AssignBit(unvisited_, sink, true);
  return true;
}

template <class Number>
void Network<Number>::Augment(AskArcs ask, const Number& goal, bool all_direct) {
  // Direct arcs first: they cost no search, and usually carry nearly everything.
  const auto is_enough = [&] { return !all_direct && flow_ >= goal; };
  for (std::uint32_t source = 0; source < supply_.size() && !is_enough(); ++source) {
    if (supply_[source] == 0) continue;
    AnyArc(source, unfilled_, ask, [&](std::uint32_t sink) {
      Route(source, sink);
      return supply_[source] == 0 || is_enough();
    });
  }
  pulse_.Beat(arcs_.size());
  if (flow_ < goal) {
    reached_.assign(supply_.size(), 0);
    SetFirstBits(unvisited_, demand_.size());
  }
  for (std::uint32_t source = 0; source < supply_.size() && flow_ < goal; ++source) {
    while (supply_[source] != 0 && reached_[source] == 0 && flow_ < goal && FindPath(source, ask)) {
      pulse_.Beat(steps_.size());
    }
  }
  CheckInvariant("a flow is feasible, and maximal if it falls short", [&] {
    const auto is_cut_off = [&](std::uint32_t source) {
      return InCut(source) ? !AnyArc(source, unfilled_, ask, [](std::uint32_t) { return true; })
                           : supply_[source] == 0;
    };
    return IsFeasible() && (flow_ >= goal || std::ranges::all_of(Ids(supply_.size()), is_cut_off));
  });
}

template <class Number>
bool Network<Number>::IsFeasible() const {
  const auto is_negative = [](const Number& mass) { return mass < 0; };
  bool all_positive = true;
  Number total = 0;
  ForEachFlow([&](std::uint32_t, std::uint32_t, const Number& mass) {
    all_positive &= mass > 0;
    total += mass;
  });
  return all_positive && total == flow_ && std::ranges::none_of(supply_, is_negative) &&
         std::ranges::none_of(demand_, is_negative);
}

template class Network<Mass>;
template class Network<Integer>;

}  // namespace epsim::internal
