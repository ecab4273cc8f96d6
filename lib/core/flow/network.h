// Parametric maximum flow between two choices (Zhang, Hermanns, Eisenbrand and
// Jansen, "Flow Faster", 2007).
//
// Sources are the targets of one choice and sinks those of the other, by their
// positions; an arc of unbounded capacity joins each related pair. While the
// relation shrinks the network only loses arcs, so its flow is kept, not redone.
//
// The network holds no copy of the relation. It asks about arcs when it wants to
// use them, and about each at most once.
#ifndef EPSIM_CORE_FLOW_NETWORK_H_
#define EPSIM_CORE_FLOW_NETWORK_H_

#include <boost/container/small_vector.hpp>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "absl/functional/function_ref.h"
#include "base/bits.h"
#include "base/number/mass_table.h"
#include "base/pulse.h"
#include "model/graph.h"

namespace epsim::internal {

// What is known of the arcs from one source to 64 sinks.
struct ArcWord {
  std::uint64_t known = 0;
  std::uint64_t present = 0;
};

// ask(source, word, wanted) tells about at least one of the `wanted` sinks from 64 * word on.
using AskArcs = absl::FunctionRef<ArcWord(std::uint32_t, std::uint32_t, std::uint64_t)>;

// For a relation that is dear to ask: it stops at the first arc that is present.
template <class HasArc>
auto OneByOne(HasArc has_arc) {
  return [has_arc](std::uint32_t source, std::uint32_t word, std::uint64_t wanted) {
    ArcWord arcs;
    for (; wanted != 0 && arcs.present == 0; wanted &= wanted - 1) {
      const std::uint32_t bit = LowestBit(wanted);
      arcs.known |= BitOf(bit);
      if (has_arc(source, word * 64 + bit)) arcs.present |= BitOf(bit);
    }
    return arcs;
  };
}

// `Number` is Mass, or Integer for the near-ties that need more.
template <class Number>
class Network {
 public:
  explicit Network(Pulse& pulse) : pulse_(pulse) {}

  // Starts again, without any flow. capacity(entry) gives a Number.
  template <class Capacity>
  void Reset(Entries from, Entries to, const Capacity& capacity) {
    Reset(from, to, capacity, capacity);
  }
  template <class Supply, class Demand>
  void Reset(Entries from, Entries to, const Supply& supply_of, const Demand& demand_of) {
    supply_.clear();
    demand_.clear();
    for (const Entry entry : from) supply_.push_back(supply_of(entry));
    for (const Entry entry : to) demand_.push_back(demand_of(entry));
    Start();
  }

  // Forgets what it was told about arcs. Needed whenever the relation has changed.
  void Reopen() { arcs_.assign(supply_.size() * unfilled_.size(), {}); }

  // Routes mass until the flow is at least `goal`, or else maximal. It adds flow only to arcs that
  // are present, and leaves to the caller where the earlier flow lies. With `all_direct`, what
  // needs no rerouting is routed beyond the goal too.
  void Augment(AskArcs ask, const Number& goal, bool all_direct = false);

  // These use one arc, which must be present: for as much as it can take, or for `mass`.
  void Route(std::uint32_t source, std::uint32_t sink);
  void Route(std::uint32_t source, std::uint32_t sink, const Number& mass);

  const Number& flow() const { return flow_; }
  const Number& supply(std::uint32_t source) const { return supply_[source]; }
  const Number& demand(std::uint32_t sink) const { return demand_[sink]; }
  std::uint64_t TakeAugmentations() { return std::exchange(augmentations_, 0); }

  // visit(source, sink, mass) for each arc that carries some.
  template <class Visit>
  void ForEachFlow(Visit&& visit) const {
    for (const std::uint32_t sink : Ids(demand_.size())) {
      for (const Feed& feed : feeds_[sink]) visit(feed.source, sink, feed.mass);
    }
  }

  // After an Augment that fell short of its goal: whether a source is in the
  // smallest set E of a minimum cut. The deficit is mu(E) - nu(R(E)).
  bool InCut(std::uint32_t source) const { return reached_[source] != 0; }

 private:
  struct Feed {
    std::uint32_t source;
    Number mass;
  };
  using Feeds = boost::container::small_vector<Feed, 2>;
  struct Step {
    std::uint32_t source;
    std::uint32_t sink;    // That the source would withdraw from.
    std::uint32_t before;  // The step that would fill that sink instead.
  };

  void Start();
  template <class Visit>
  bool AnyArc(std::uint32_t source, const Bits& sinks, AskArcs ask, Visit visit);
  bool FindPath(std::uint32_t source, AskArcs ask);
  void Push(std::uint32_t last_sink);
  Feed* FindFeed(std::uint32_t source, std::uint32_t sink);
  void Add(std::uint32_t source, std::uint32_t sink, const Number& mass);
  void Book(std::uint32_t source, std::uint32_t sink, const Number& mass);
  bool IsFeasible() const;

  Pulse& pulse_;
  // Invariant: the feeds are positive and form a feasible flow of value `flow_`,
  // which need not be maximal. `supply_` and `demand_` are what it leaves over,
  // and `unfilled_` has the bits of the sinks with demand.
  Number flow_ = 0;
  std::vector<Number> supply_;
  std::vector<Number> demand_;
  std::vector<Feeds> feeds_;  // By sink; it may be longer.
  Bits unfilled_;
  std::vector<ArcWord> arcs_;  // A row for each source.
  std::uint64_t augmentations_ = 0;

  // Of the search for paths.
  std::vector<Step> steps_;
  std::vector<std::uint8_t> reached_;  // By source.
  Bits unvisited_;                     // Sinks.
  std::vector<std::uint32_t> visited_;
};

}  // namespace epsim::internal

#endif  // EPSIM_CORE_FLOW_NETWORK_H_
